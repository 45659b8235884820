import { AppError } from "../kit/errors.js";
import { pathSegment } from "../kit/http/address.js";
import { isObject } from "../kit/values/json.js";
import { listChoices, listSome } from "../kit/values/text.js";
import type { CallOptions, Transport } from "./transport.js";
import type { Session } from "./types.js";

// Neither the status nor the wording of the refusal for a TLC in use is documented.
const SAYS_IN_USE =
  /\bin[ _-]?use|already|(other|active|existing) (session|client|connection)|conflict|\bheld|\btaken|occupied|busy|duplicate|overlap|bezet|in gebruik/i;
const UUID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
const SAYS_NOTHING = /: (the service gave no reason|bad request|refused|error)\.? \(HTTP \d+\)$/i;

/** A listed session that holds TLCs which we asked for. */
export interface Holder {
  session: Session;
  /** The TLCs that it holds, of those asked for. */
  tlcs: string[];
  /** Whether it is known to be of our account. Sessions known to be of another account are no holders. */
  isOwn: boolean;
}

/** Other sessions of the account hold some of the TLCs that were asked for. */
export class TlcInUse extends AppError {
  holders: readonly Holder[] = [];

  get held(): string[] {
    return this.holders.flatMap(({ tlcs }) => tlcs);
  }
}

/** Whether a refusal may be about a TLC that is in use: the service says so, or gives no other reason. */
export function mayMeanInUse(error: unknown): error is AppError {
  if (!(error instanceof AppError) || error.code !== "refused") return false;
  return error.status === 409 || SAYS_IN_USE.test(error.message) || SAYS_NOTHING.test(error.message);
}

/** The refusal with its holders and remedies, or unchanged if no session holds the TLCs. */
export function blameHolders(refusal: AppError, holders: readonly Holder[], isNewSession: boolean): AppError {
  const named = holders.find(({ isOwn }) => isOwn) ?? holders[0];
  if (!named) return refusal;
  const { token } = named.session;
  const remedies = ["Otherwise stop the program that has it", `end that session with "tlex sessions delete ${token}"`];
  if (isNewSession) remedies.push("pass --takeover");
  const whose = named.isOwn ? " of your account" : "";
  const error = new TlcInUse(`${refusal.message}, and session ${token}${whose} holds ${listSome(named.tlcs)}`, {
    code: "tlc_in_use",
    status: refusal.status,
    hint: `A TLC can be in one session per account. If a recorder has it, read along with --input <its folder> --follow.\n${listChoices(remedies)}.`,
    cause: refusal,
  });
  error.holders = holders;
  return error;
}

/** Finds out whose a session is, because the service may list the sessions of the whole domain. */
export class Ownership {
  #ownAccount: string | undefined;

  constructor(private readonly transport: Transport) {}

  /** `undefined` when the token's role or the service's answers do not tell. */
  async isOwn(session: Session, options?: CallOptions): Promise<boolean | undefined> {
    // A token sees only the authorizations of its own account.
    this.#ownAccount ??= await this.#accountAt("authorizations", options);
    if (this.#ownAccount === undefined) return undefined;
    const account = accountOf(session) ?? (await this.#accountAt(`sessionlogs/${pathSegment(session.token)}`, options));
    // One source gives a log's account as a name, which cannot be compared with a uuid.
    if (account === undefined || UUID.test(account) !== UUID.test(this.#ownAccount)) return undefined;
    return account === this.#ownAccount;
  }

  async #accountAt(path: string, options?: CallOptions): Promise<string | undefined> {
    const call = { path, action: "find the account", retries: false, ...options };
    const answer = await this.transport.one<object>([], call).catch(() => undefined);
    const accounts = new Set([answer].flat().map(accountOf));
    return accounts.size === 1 ? [...accounts][0] : undefined;
  }
}

function accountOf(resource: unknown): string | undefined {
  const account = isObject(resource) ? (resource.account ?? resource.accountUuid) : undefined;
  return typeof account === "string" ? account : undefined;
}
