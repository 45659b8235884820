import { Context, type GlobalFlags } from "../../kit/context.js";
import { AuthError } from "../../kit/errors.js";
import { resolvePath } from "../../kit/http/address.js";
import type { HttpClient } from "../../kit/http/client.js";
import { type HttpResponse, isSuccess, type StatusContext, statusError } from "../../kit/http/response.js";
import { variableName } from "../../kit/product.js";
import type { Settings } from "../../kit/profiles/settings.js";
import { encodeBody, secretsIn } from "./body.js";
import { uncapitalised } from "./words.js";

export type Query = Record<string, string>;

export interface Call {
  /** What it is for, starting with a verb: "Lock node 12". */
  purpose: string;
  method: string;
  /** Under the API's base. */
  path: string;
  query?: Query;
  body?: unknown;
  /** Files to upload by the name of their part. The fields of the body become the other parts. */
  files?: Readonly<Record<string, string>>;
  writes?: boolean;
}

/** What proves who we are. Neither part is ever traced. */
interface Proof {
  headers?: Readonly<Record<string, string>>;
  query?: Query;
}

/** The kit's context, with a connection to one appliance. Each system adds how it logs in and how it fails. */
export abstract class ConsoleContext extends Context {
  declare flags: GlobalFlags & { dryRun?: boolean };
  #client: Promise<HttpClient> | undefined;

  /** Throws unless the service accepts these settings. Returns what it learned, in words. */
  abstract verify(settings: Settings): Promise<string>;

  /** Throws for a call that was typed with `api` and must not be sent. */
  abstract vet(call: Call): void;

  /** Sends the call with credentials, and resolves with any status. */
  protected abstract authenticated(settings: Settings, call: Call): Promise<HttpResponse>;

  protected abstract explain(response: HttpResponse): Omit<StatusContext, "action">;

  /** Throws for a success that holds bad news. It runs after the answer was printed. */
  judge(_response: HttpResponse): void {}

  /** Resolves with a success only. */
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

  protected async transmit({ url, ca }: Settings, call: Call, proof: Proof = {}): Promise<HttpResponse> {
    this.#client ??= import("../../kit/http/client.js").then(({ HttpClient }) => {
      const client = new HttpClient(this.httpOptions(ca));
      this.defer(() => client.close());
      return client;
    });
    for (const [, secret] of secretsIn(call.body, this.product.isSecret)) this.log.protect(secret);
    const { body, headers } = await encodeBody(call, this.stdin);
    const shown = urlOf(url, call);
    return (await this.#client).send({
      method: call.method,
      url: urlOf(url, { ...call, query: { ...call.query, ...proof.query } }),
      shownPath: shown.pathname + shown.search,
      headers: { accept: "application/json, */*", ...headers, ...proof.headers },
      body,
      writes: call.writes,
    });
  }

  protected userOf({ extra, url }: Settings): string {
    if (extra.user) return extra.user;
    throw new AuthError(`No user is set for ${url}`, {
      code: "no_credentials",
      hint: `Pass --user, set ${variableName(this.product, "user")}, or run "${this.product.name} login".`,
    });
  }
}

export function urlOf(base: string, { path, query = {} }: Call): URL {
  const url = resolvePath(base, path);
  // The marks of a filter stay readable, as the manual writes them.
  const encode = (value: string): string => encodeURIComponent(value).replace(/%2C|%3B|%3D/g, decodeURIComponent);
  const pairs = Object.entries(query).map(([name, value]) => `${name}=${encode(value)}`);
  url.search = [url.search.slice(1), ...pairs].filter(Boolean).join("&");
  return url;
}
