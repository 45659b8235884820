import type { Sessions } from "../api/sessions.js";
import { sessionTlcs, withTlcs } from "../api/sessions.js";
import type { Session, SessionRequest } from "../api/types.js";
import { AppError, hasStatus } from "../kit/errors.js";

// With one refused TLC, an accepted half is found in two requests. These limits are for a service that refuses nearly all of them.
const REQUESTS_AT_FIRST = 16;
const REQUESTS_LATER = 2;
const MOST_UPDATES = 32;
// The session's listener expires 5 s after the session is made.
const GROWING_MS = 2000;

/** Whether the service turned a request down, and so certainly did not carry it out. */
export function isRefusal(error: unknown): error is AppError {
  return hasStatus(error, 403, 404) || (error instanceof AppError && ["refused", "tlc_in_use"].includes(error.code));
}

/** Whether one TLC may have made the request for a session fail. No status is documented for that, so a 500 counts too. */
export function mayBeAboutTlc(error: unknown): error is AppError {
  return isRefusal(error) || hasStatus(error, 500);
}

/** Finds the TLCs of a refused list that the service does accept, by halving the list, and gets one session for them. */
export class Halving {
  /** The list that is searched, and the parts of it that are still to be tried, largest first. */
  #list = "";
  #untried: string[][] = [];
  #hasTriedAll = false;

  constructor(
    private readonly sessions: Sessions,
    private readonly request: Omit<SessionRequest, "tlcs">,
    private readonly signal: AbortSignal,
  ) {}

  /** Resolves with nothing if no part was accepted yet. The next call for the same list then goes on from there. */
  async search(tlcs: readonly string[]): Promise<Session | undefined> {
    if (tlcs.join() !== this.#list) [this.#list, this.#untried, this.#hasTriedAll] = [tlcs.join(), [], false];
    if (this.#untried.length === 0) this.#untried = halves(tlcs);
    for (let left = this.#hasTriedAll ? REQUESTS_LATER : REQUESTS_AT_FIRST; left > 0; left--) {
      const part = this.#untried.shift();
      if (!part) break;
      try {
        const session = await this.sessions.create({ ...this.request, tlcs: part }, this.#options);
        this.#list = "";
        return await this.#grow(withTlcs(session, part), tlcs);
      } catch (error) {
        if (!mayBeAboutTlc(error)) throw error;
        this.#untried.push(...halves(part));
      }
    }
    this.#hasTriedAll ||= this.#untried.length === 0;
    return undefined;
  }

  get #options(): { signal: AbortSignal; findsHolders: boolean } {
    return { signal: this.signal, findsHolders: false };
  }

  /** Adds what it can of the other TLCs before the session is connected, so that they need no session of their own. */
  async #grow(first: Session, tlcs: readonly string[]): Promise<Session> {
    let session = first;
    let isCertain = true;
    const deadline = performance.now() + GROWING_MS;
    const parts = [tlcs.filter((tlc) => !sessionTlcs(first).includes(tlc))];
    for (let updates = 0; updates < MOST_UPDATES && performance.now() < deadline; updates++) {
      const part = parts.shift();
      if (!part) break;
      const more = [...sessionTlcs(session), ...part];
      try {
        await this.sessions.update(session, more, this.#options);
        session = withTlcs(session, more);
        isCertain = true;
      } catch (error) {
        isCertain &&= isRefusal(error);
        if (!mayBeAboutTlc(error)) break;
        parts.push(...halves(part));
      }
    }
    return isCertain ? session : this.#readBack(session);
  }

  /** Asks which TLCs a session has, because an update that failed without a refusal may still have been made. */
  async #readBack(session: Session): Promise<Session> {
    const found = await this.sessions.get(session.token, { signal: this.signal, retries: false }).catch(() => session);
    return sessionTlcs(found).length > 0 ? withTlcs(session, sessionTlcs(found)) : session;
  }
}

function halves(tlcs: readonly string[]): string[][] {
  const middle = Math.ceil(tlcs.length / 2);
  return tlcs.length > 1 ? [tlcs.slice(0, middle), tlcs.slice(middle)] : [];
}
