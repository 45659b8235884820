import { Context, type GlobalFlags } from "../../kit/context.js";
import { AuthError } from "../../kit/errors.js";
import type { HttpClient } from "../../kit/http/client.js";
import { type HttpResponse, isSuccess, type StatusContext, statusError } from "../../kit/http/response.js";
import { variableName } from "../../kit/product.js";
import type { Settings } from "../../kit/profiles/settings.js";
import { type Call, encodeBody, secretsIn, urlOf } from "./call.js";
import { uncapitalised } from "./words.js";

/** The credentials of a request, which are left out of traces. */
interface Proof {
  headers?: Readonly<Record<string, string>>;
  query?: Call["query"];
}

/**
 * The kit's context, with a connection to one appliance. A subclass for each system adds its login and its error
 * messages.
 */
export abstract class ConsoleContext extends Context {
  declare flags: GlobalFlags & { dryRun?: boolean };
  /** What messages call the appliance. */
  abstract readonly system: string;
  /** A client for each pin, because a login may try again with a new one. */
  readonly #clients = new Map<string | undefined, HttpClient>();

  /** Throws unless the service accepts these settings. Returns a sentence about the account, to show to the user. */
  abstract verify(settings: Settings): Promise<string>;

  /** Throws if a call that the user typed with `api` is not safe to send. */
  abstract vet(call: Call): void;

  /** Sends the call with credentials, and resolves with any status. */
  protected abstract authenticated(settings: Settings, call: Call): Promise<HttpResponse>;

  protected abstract explain(response: HttpResponse): Omit<StatusContext, "action">;

  /** Throws when a successful answer reports that some items failed. It runs after the answer was printed. */
  judge(_response: HttpResponse): void {}

  /** Sends the call, and throws unless the status is a success. */
  async send(call: Call): Promise<HttpResponse> {
    return this.accept(call, await this.authenticated(await this.settings(), call));
  }

  protected accept(call: Call, response: HttpResponse): HttpResponse {
    if (isSuccess(response)) return response;
    const redact = (text: string): string => this.log.redact(text);
    const { hints, reason } = this.explain(response);
    const atLogin = call.path.startsWith("/login") && { 404: "Check the URL: the API's login is not there." };
    throw statusError(response, {
      action: uncapitalised(call.purpose),
      redact,
      reason,
      hints: { ...hints, ...atLogin },
    });
  }

  protected async transmit(settings: Settings, call: Call, proof: Proof = {}): Promise<HttpResponse> {
    const { url } = settings;
    const client = await this.#clientFor(settings);
    for (const [, secret] of secretsIn(call.body, this.product.isSecret)) this.log.protect(secret);
    const { body, headers } = await encodeBody(call, this.stdin);
    const shown = urlOf(url, call);
    return client.send({
      method: call.method,
      url: urlOf(url, { ...call, query: { ...call.query, ...proof.query } }),
      shownPath: shown.pathname + shown.search,
      headers: { accept: "application/json, */*", ...headers, ...proof.headers },
      body,
      writes: call.writes,
    });
  }

  async #clientFor(settings: Settings): Promise<HttpClient> {
    const known = this.#clients.get(settings.pin);
    if (known) return known;
    const client = new (await import("../../kit/http/client.js")).HttpClient(this.httpOptions(settings));
    this.#clients.set(settings.pin, client);
    this.defer(() => client.close());
    return client;
  }

  protected userOf({ extra, url }: Settings): string {
    if (extra.user) return extra.user;
    throw new AuthError(`No user is set for ${url}`, {
      code: "no_credentials",
      hint: `Pass --user, set ${variableName(this.product, "user")}, or run "${this.product.name} login".`,
    });
  }
}
