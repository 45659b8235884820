import { AppError, UsageError } from "../kit/errors.js";
import { pathSegment } from "../kit/http/address.js";
import type { JsonObject } from "../kit/values/json.js";
import { listChoices, listSome } from "../kit/values/text.js";
import { neededRoles } from "./roles.js";
import type { Call, CallOptions, Transport } from "./transport.js";
import { MULTIPLEX, type SecurityMode, type Session, type SessionRequest, SINGLEPLEX } from "./types.js";

export const MOST_TLCS_PER_SESSION = 100;

/** Other sessions of the account hold some of the TLCs that were asked for. */
export class TlcInUse extends AppError {
  /** Those TLCs, whichever session has them. */
  held: readonly string[] = [];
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
  constructor(private readonly transport: Transport) {}

  /** The new session's listener expires within seconds, so connect at once. */
  async create(request: SessionRequest, options?: CallOptions): Promise<Session> {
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

  async get(token: string): Promise<Session> {
    return this.transport.one<Session>(KEYS, itemCall("get", token));
  }

  /** Replaces the TLCs of a multiplex session while it runs. */
  async update(session: Session, tlcs: readonly string[], options?: CallOptions): Promise<Session> {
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

  /** The account's sessions of this type that hold any of these TLCs. */
  async holding(tlcs: readonly string[], type: string | undefined, options?: CallOptions): Promise<Session[]> {
    const wanted = new Set(tlcs);
    const sessions = await this.list({}, options);
    return sessions.filter((each) => each.type === type && sessionTlcs(each).some((tlc) => wanted.has(tlc)));
  }

  /** The status of a refusal for a TLC in use is not documented, so after any refusal we look for the holder. */
  async #claim(call: Call, tlcs: readonly string[], type: string | undefined): Promise<Session> {
    try {
      return await this.transport.one<Session>(KEYS, call);
    } catch (error) {
      if (!(error instanceof AppError) || error.code !== "refused") throw error;
      const holders = await this.holding(tlcs, type, { signal: call.signal, retries: false }).catch(() => []);
      const [first] = holders;
      if (!first) throw error;
      const heldBy = (holder: Session): string[] => sessionTlcs(holder).filter((tlc) => tlcs.includes(tlc));
      const message = `${error.message}, and session ${first.token} of your account holds ${listSome(heldBy(first))}`;
      const remedies = ["Stop the program that has it", `end that session with "tlex sessions delete ${first.token}"`];
      if (call.method === "POST") remedies.push("pass --takeover");
      const inUse = new TlcInUse(message, {
        code: "tlc_in_use",
        status: error.status,
        hint: `A TLC can be in one session per account. ${listChoices(remedies)}.`,
        cause: error,
      });
      inUse.held = holders.flatMap(heldBy);
      throw inUse;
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
