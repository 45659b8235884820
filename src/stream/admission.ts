import type { TlexClient } from "../api/client.js";
import { TlcInUse } from "../api/holders.js";
import { sessionTlcs, withTlcs } from "../api/sessions.js";
import type { Session, SessionRequest } from "../api/types.js";
import { AuthError } from "../kit/errors.js";
import { Halving, mayBeAboutTlc } from "./halving.js";
import { TokenGrace, type TokenRenewal } from "./token.js";

/** A new session, and the TLCs that were asked for and are not in it. */
export interface Admitted {
  session: Session;
  left?: { tlcs: string[]; reason: string };
}

/** Gets one session after another for a channel, and works out whether a refusal is about the token or about a TLC. */
export class Admission {
  readonly grace: TokenGrace;
  /** The last refusal that was about the token. */
  tokenRefusal: AuthError | undefined;
  readonly #halving: Halving;
  #lastSession: string | undefined;

  constructor(
    private readonly client: TlexClient,
    private readonly request: Omit<SessionRequest, "tlcs">,
    renewal: TokenRenewal,
    private readonly signal: AbortSignal,
  ) {
    this.grace = new TokenGrace(renewal);
    this.#halving = new Halving(client.sessions, request, signal);
  }

  /** Makes a session for all of these TLCs, or rejects with the service's refusal. */
  async forAll(tlcs: readonly string[]): Promise<Admitted> {
    const session = await this.client.sessions.create({ ...this.request, tlcs }, { signal: this.signal });
    return { session: this.#note(sessionTlcs(session).length > 0 ? session : withTlcs(session, tlcs)) };
  }

  /** Makes a session for as many of these TLCs as the service accepts. Without `halves`, it leaves out only TLCs that another session holds. */
  async forMost(tlcs: readonly string[], halves: boolean): Promise<Admitted> {
    try {
      return await this.forAll(tlcs);
    } catch (error) {
      if (error instanceof AuthError && (await this.#isAboutToken(error))) this.tokenRefusal = error;
      if (error === this.tokenRefusal || !mayBeAboutTlc(error)) throw error;
      const session = (await this.#withoutHeld(tlcs, error)) ?? (halves ? await this.#search(tlcs, error) : undefined);
      if (!session) throw error;
      const left = tlcs.filter((tlc) => !sessionTlcs(session).includes(tlc));
      // The service's reason may apply to only one of these TLCs.
      const reason = left.length > 1 ? `${left.length} TLCs were refused together. ${error.message}` : error.message;
      return { session: this.#note(session), left: left.length > 0 ? { tlcs: left, reason } : undefined };
    }
  }

  #note(session: Session): Session {
    this.#lastSession = session.token;
    this.grace.accepted();
    return session;
  }

  /** A 403 may be about one TLC. It is about the token if the token may not list sessions either. */
  async #isAboutToken({ status }: AuthError): Promise<boolean> {
    if (status !== 403) return true;
    return this.client.sessions.list({}, { signal: this.signal, retries: false }).then(
      () => false,
      () => true,
    );
  }

  async #withoutHeld(tlcs: readonly string[], refusal: unknown): Promise<Session | undefined> {
    const held = new Set(refusal instanceof TlcInUse && !this.isLingering(refusal) ? refusal.held : []);
    const free = tlcs.filter((tlc) => !held.has(tlc));
    if (held.size === 0 || free.length === 0) return undefined;
    try {
      return (await this.forAll(free)).session;
    } catch (error) {
      if (mayBeAboutTlc(error)) return undefined;
      throw error;
    }
  }

  async #search(tlcs: readonly string[], refusal: unknown): Promise<Session | undefined> {
    if (refusal instanceof TlcInUse) {
      const held = refusal.holders.flatMap((holder) => (holder.isOwn ? holder.tlcs : []));
      if (this.isLingering(refusal) || tlcs.every((tlc) => held.includes(tlc))) return undefined;
    }
    return this.#halving.search(tlcs);
  }

  /** Whether our own last session is in the way, because the service has not noticed its end yet. */
  isLingering(refusal: unknown): boolean {
    return refusal instanceof TlcInUse && refusal.holders.some(({ session }) => session.token === this.#lastSession);
  }
}
