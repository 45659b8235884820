import type { TlexClient } from "../api/client.js";
import { type Holder, mayMeanInUse, TlcInUse } from "../api/holders.js";
import type { Session, SessionType } from "../api/types.js";
import { AppError, hasStatus } from "../kit/errors.js";
import { sleep } from "../kit/timers.js";
import { listSome } from "../kit/values/text.js";

const RELEASE_ATTEMPTS = 50;
const RELEASE_POLL_MS = 100;

export interface Takeover {
  tlcs: readonly string[];
  type: SessionType;
  /** Rejects to leave the sessions alone. */
  confirm(holders: readonly Session[]): Promise<void>;
}

/**
 * Ends the account's sessions that hold these TLCs, and then runs `open`. It never ends a session of another account:
 * one whose account is unknown is ended only when the service's refusal shows that it is in our way.
 */
export async function takeOver<T>(
  client: TlexClient,
  { tlcs, type, confirm }: Takeover,
  open: () => Promise<T>,
): Promise<T> {
  const ended = new Set<string>();
  const end = async (holders: readonly Holder[]): Promise<void> => {
    if (holders.length > 0) await confirm(holders.map(({ session }) => session));
    for (const { session } of holders) {
      ended.add(session.token);
      await client.sessions.delete(session.token).catch((error: unknown) => {
        if (!hasStatus(error, 404)) throw error;
      });
    }
  };
  await end((await client.sessions.holders(tlcs, type)).filter(({ isOwn }) => isOwn));
  for (let attempt = 1; ; attempt++) {
    try {
      return await open();
    } catch (error) {
      const isInUse = error instanceof TlcInUse || mayMeanInUse(error);
      if (!isInUse || attempt === RELEASE_ATTEMPTS) throw error;
      // The service may take a moment to release the TLCs of a session that was ended.
      if (ended.size > 0) await sleep(RELEASE_POLL_MS);
      else if (error instanceof TlcInUse) await end([culprit(error)]);
      else throw error;
    }
  }
}

/** If only one listed session holds the TLCs, it caused the refusal, and so belongs to our account. */
function culprit(refusal: TlcInUse): Holder {
  const [only, ...others] = refusal.holders;
  if (only && others.length === 0) return only;
  const tokens = listSome(refusal.holders.map(({ session }) => session.token));
  throw new AppError(`Cannot take over: the service does not tell which of the sessions ${tokens} are your account's`, {
    code: refusal.code,
    status: refusal.status,
    hint: 'No session was ended. End your own with "tlex sessions delete".',
    cause: refusal,
  });
}
