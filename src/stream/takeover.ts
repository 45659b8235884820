import type { TlexClient } from "../api/client.js";
import { TlcInUse } from "../api/sessions.js";
import type { Session, SessionType } from "../api/types.js";
import { AppError, hasStatus } from "../kit/errors.js";
import { sleep } from "../kit/timers.js";

const RELEASE_ATTEMPTS = 50;
const RELEASE_POLL_MS = 100;

export interface Takeover {
  tlcs: readonly string[];
  type: SessionType;
  /** Rejects to leave the sessions alone. */
  confirm(holders: readonly Session[]): Promise<void>;
}

/** Ends the account's sessions that hold these TLCs, then runs `open`, again if the service is slow to release them. */
export async function takeOver<T>(
  client: TlexClient,
  { tlcs, type, confirm }: Takeover,
  open: () => Promise<T>,
): Promise<T> {
  const holders = await client.sessions.holding(tlcs, type);
  if (holders.length === 0) return open();
  await confirm(holders);
  for (const { token } of holders) {
    await client.sessions.delete(token).catch((error: unknown) => {
      if (!hasStatus(error, 404)) throw error;
    });
  }
  for (let attempt = 1; ; attempt++) {
    try {
      return await open();
    } catch (error) {
      const mayPass = error instanceof TlcInUse || (error instanceof AppError && error.code === "refused");
      if (!mayPass || attempt === RELEASE_ATTEMPTS) throw error;
      await sleep(RELEASE_POLL_MS);
    }
  }
}
