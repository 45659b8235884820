import { UsageError } from "../kit/errors.js";
import { pathSegment } from "../kit/http/address.js";
import type { JsonObject } from "../kit/values/json.js";
import { blameHolders, type Holder, mayMeanInUse, Ownership } from "./holders.js";
import { neededRoles } from "./roles.js";
import type { Call, CallOptions, Transport } from "./transport.js";
import { MULTIPLEX, type SecurityMode, type Session, type SessionRequest, SINGLEPLEX } from "./types.js";

export const MOST_TLCS_PER_SESSION = 100;

interface ClaimOptions extends CallOptions {
  /** Set it to false to get a refusal as it is, with no search for the session that holds the TLCs. */
  findsHolders?: boolean;
}

const KEYS = ["token"] as const;

/** The TLCs of a session, in whichever field its protocol keeps them. */
export function sessionTlcs({ details }: Session): string[] {
  if (Array.isArray(details?.tlcIdentifiers)) return details.tlcIdentifiers;
  return typeof details?.tlcIdentifier === "string" ? [details.tlcIdentifier] : [];
}

/** The multiplex session as it is once it holds these TLCs. */
export function withTlcs(session: Session, tlcs: readonly string[]): Session {
  return { ...session, details: { ...session.details, tlcIdentifiers: [...tlcs] } };
}

export function defaultSecurity(url: string): SecurityMode {
  return url.startsWith("http:") ? "NONE" : "TLSv1.2";
}

export class Sessions {
  readonly #ownership: Ownership;

  constructor(private readonly transport: Transport) {
    this.#ownership = new Ownership(transport);
  }

  /** The new session's listener expires within seconds, so connect at once. */
  async create(request: SessionRequest, options?: ClaimOptions): Promise<Session> {
    const { domain, tlcs, type = "Monitor", singleplex = false } = request;
    const { securityMode = defaultSecurity(this.transport.url) } = request;
    checkSize(tlcs);
    if (singleplex && (type !== "TLC" || tlcs.length > 1)) {
      throw new UsageError("A singleplex session is of type TLC and holds one TLC", {
        hint: "Pass --as tlc and one --tlc.",
      });
    }
    const details = singleplex ? { securityMode, tlcIdentifier: tlcs[0] } : { securityMode, tlcIdentifiers: tlcs };
    const body = { domain, type, protocol: singleplex ? SINGLEPLEX : MULTIPLEX, details };
    const call = { method: "POST", path: "sessions", body, action: `create a ${type} session`, ...options };
    return this.#claim({ ...call, needs: neededRoles("sessions", type) }, tlcs, type);
  }

  list(filter: { type?: string; protocol?: string } = {}, options?: CallOptions): Promise<Session[]> {
    const call = { path: "sessions", query: filter, action: "list sessions", needs: neededRoles("sessions") };
    return this.transport.many<Session>(KEYS, { ...call, ...options });
  }

  async get(token: string, options?: CallOptions): Promise<Session> {
    return this.transport.one<Session>(KEYS, { ...itemCall("get", token), ...options });
  }

  /** Replaces the TLCs of a multiplex session while it runs. */
  async update(session: Session, tlcs: readonly string[], options?: ClaimOptions): Promise<Session> {
    checkSize(tlcs);
    const body = { securityMode: session.details?.securityMode, tlcIdentifiers: tlcs };
    const added = tlcs.filter((tlc) => !sessionTlcs(session).includes(tlc));
    // The specification has the answer both as the whole session and as its details.
    const complete = (answer: JsonObject): object =>
      "token" in answer ? answer : { ...session, details: { ...withTlcs(session, tlcs).details, ...answer } };
    const call = { ...itemCall("update", session.token), method: "PUT", body, complete, ...options };
    return this.#claim(call, added, session.type);
  }

  async delete(token: string): Promise<void> {
    await this.transport.send({ ...itemCall("end", token), method: "DELETE", needs: neededRoles("endSessions") });
  }

  /** The sessions of this type that hold any of these TLCs, but for those known to be of another account. */
  async holders(tlcs: readonly string[], type: string | undefined, options?: CallOptions): Promise<Holder[]> {
    const wanted = new Set(tlcs);
    const holders: Holder[] = [];
    for (const session of await this.list({}, options)) {
      const held = sessionTlcs(session).filter((tlc) => wanted.has(tlc));
      if (session.type !== type || held.length === 0) continue;
      const isOwn = await this.#ownership.isOwn(session, options);
      if (isOwn !== false) holders.push({ session, tlcs: held, isOwn: isOwn === true });
    }
    return holders;
  }

  /** Makes a call that asks for TLCs. If it is refused because one is in use, the error names the holder. */
  async #claim(call: Call & ClaimOptions, tlcs: readonly string[], type: string | undefined): Promise<Session> {
    try {
      return await this.transport.one<Session>(KEYS, call);
    } catch (error) {
      if (call.findsHolders === false || !mayMeanInUse(error)) throw error;
      const holders = await this.holders(tlcs, type, { signal: call.signal, retries: false }).catch(() => []);
      throw blameHolders(error, holders, call.method === "POST");
    }
  }
}

function itemCall(verb: string, token: string): Call {
  return {
    path: `sessions/${pathSegment(token)}`,
    action: `${verb} the session`,
    needs: neededRoles("sessions"),
    missing:
      'It may have ended; one that nobody connects to expires in seconds. See "tlex sessions list" and "tlex logs list".',
  };
}

function checkSize({ length }: readonly string[]): void {
  if (length >= 1 && length <= MOST_TLCS_PER_SESSION) return;
  throw new UsageError(`A session holds 1 to ${MOST_TLCS_PER_SESSION} TLCs, not ${length}`, {
    hint: length
      ? 'The "tlex stream" commands spread a longer list over several sessions.'
      : 'To end it, use "tlex sessions delete".',
  });
}
