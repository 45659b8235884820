import { AppError, UsageError } from "../../kit/errors.js";
import { bodyJson, bodyText, type HttpResponse, type StatusContext } from "../../kit/http/response.js";
import type { Product } from "../../kit/product.js";
import type { Settings } from "../../kit/profiles/settings.js";
import { oneOf } from "../../kit/program/define.js";
import type { Io } from "../../kit/terminal/io.js";
import { cellText, flatten, tryJson } from "../../kit/values/json.js";
import { MASK } from "../../kit/values/secrets.js";
import type { Call } from "../core/call.js";
import { ConsoleContext } from "../core/context.js";
import { valueAt } from "../core/rows.js";

export const SESSION_PLACES = ["query", "header"] as const;

const FUDO: Product = {
  name: "tlex-fudo",
  description: "Manage the users, servers, safes and sessions of Fudo PAM 3.4",
  envPrefix: "TLEX_FUDO",
  secretName: "password",
  basePath: (typed) => `${typed.replace(/\/api(\/system)?$/i, "")}/api/system`,
  extraSettings: ["user", "sessionIn"],
  isSecret: (key) => /(^|_)(password|secret|private_key|sessionid)$/i.test(key),
};

const HINTS = {
  400: "Correct the fields that Fudo names. --dry-run shows the body.",
  401: "Check the user and password. The user must be a local one, with this machine's IP address in its API settings.",
  403: "An operator may only browse and block, and an admin only manage what was granted to them.",
  404: "Check the id against the list.",
};

const NO_CREDENTIALS =
  /(credentials|session\w*)[^"]{0,20}(not provided|missing)|(missing|no) [^"]{0,20}(credentials|session)|not authenticated/i;
// Matches a session id after its name, as in a link to the next page or in the answer to a login through `api`.
const NAMED_SESSION = /(sessionid(?:=|%3D|"\s*:\s*"))[^&"\\\s<]+/gi;
// A session id shorter than this is masked only after its name, because other data could match it.
const SHORTEST_BARE_SESSION = 8;

export class FudoContext extends ConsoleContext {
  readonly system = "Fudo";
  #sessionIn: (typeof SESSION_PLACES)[number] = "query";
  /** The sessions of this run; the last is the current one. */
  readonly #sessions: string[] = [];

  constructor(io: Io) {
    super(FUDO, io);
  }

  async verify(settings: Settings): Promise<string> {
    await this.#logIn(settings);
    return `Fudo accepts ${this.userOf(settings)}.`;
  }

  vet({ path }: Call): void {
    if (!/[?&]sessionid=/i.test(path)) return;
    throw new UsageError("The path holds a session id", { hint: "Leave it out: tlex-fudo logs in and adds its own." });
  }

  protected async authenticated(settings: Settings, call: Call): Promise<HttpResponse> {
    this.#sessionIn = oneOf(SESSION_PLACES)(settings.extra.sessionIn ?? "query");
    const inHeader = this.#sessionIn === "header";
    const attempt = (sessionid: string): Promise<HttpResponse> =>
      this.transmit(settings, call, inHeader ? { headers: { authorization: sessionid } } : { query: { sessionid } });
    const first = await attempt(this.#sessions.at(-1) ?? (await this.#logIn(settings)));
    // The manual gives no lifetime for a session, so after a 401 we log in again and retry once.
    return this.#withoutSessions(first.status === 401 ? await attempt(await this.#logIn(settings)) : first);
  }

  protected explain(response: HttpResponse): Omit<StatusContext, "action"> {
    // Fudo lists its errors by field. Other values may echo the rejected object with its secrets, so they are left out.
    const complaints = [...flatten(tryJson(bodyText(response)))].filter(([, messages]) => Array.isArray(messages));
    const reason = complaints.map(([field, messages]) => `${field}: ${cellText(messages, " ")}`).join("; ");
    const other = this.#sessionIn === "query" ? "header" : "query";
    const unseen = `The login worked, but Fudo did not find the session id. Try --session-in ${other}.`;
    const isUnseen = this.#sessions.length > 0 && NO_CREDENTIALS.test(bodyText(response));
    return { hints: isUnseen ? { ...HINTS, 401: unseen, 403: unseen } : HINTS, reason };
  }

  async #logIn(settings: Settings): Promise<string> {
    const username = this.userOf(settings);
    const body = { username, password: settings.secret };
    const call = { purpose: `Log in as ${username}`, method: "POST", path: "/login", body, writes: false };
    const session = valueAt(bodyJson(this.accept(call, await this.transmit(settings, call))), "sessionid");
    if (typeof session !== "string" || session === "") {
      throw new AppError("The answer to the login holds no session id", {
        code: "bad_response",
        hint: "Check that the URL is that of a Fudo, in a release that still has /api/system.",
      });
    }
    this.log.protect(session);
    this.#sessions.push(session);
    return session;
  }

  /** Masks session ids as soon as an answer arrives, so that no format and no flag can print one. */
  #withoutSessions(response: HttpResponse): HttpResponse {
    // Latin-1 maps each byte to one character, so the rest of the body is unchanged.
    let text = response.body.toString("latin1").replace(NAMED_SESSION, `$1${MASK}`);
    for (const session of this.#sessions) {
      if (session.length >= SHORTEST_BARE_SESSION) text = text.replaceAll(session, MASK);
    }
    return { ...response, body: Buffer.from(text, "latin1") };
  }
}
