import { AppError } from "../kit/errors.js";
import { parseBaseUrl, requireEncryption, resolvePath } from "../kit/http/address.js";
import { HttpClient, type HttpOptions } from "../kit/http/client.js";
import { bodyJson, type HttpResponse, isSuccess, statusError } from "../kit/http/response.js";
import { formatJson, isObject, type JsonObject } from "../kit/values/json.js";
import { maskIn } from "../kit/values/secrets.js";
import { apiBasePath } from "./address.js";

export interface ClientOptions extends HttpOptions {
  /** A bare host, or an address that ends in `/api` or `/api/v1`. */
  url: string;
  token: string;
  /** Needed for `http:` to anything but loopback. */
  allowHttp?: boolean;
}

export interface CallOptions {
  signal?: AbortSignal;
  /** Set it to false to try a read only once. */
  retries?: boolean;
}

export interface Call extends CallOptions {
  method?: string;
  path: string;
  query?: Readonly<Record<string, string | undefined>>;
  body?: unknown;
  /** What is tried, to follow "Cannot". */
  action: string;
  /** The hint for a 403. */
  needs?: string;
  /** The hint for a 404. Without one, the route itself is taken to be missing. */
  missing?: string;
  /** Makes a whole resource of an answer that has only a part of it, or nothing. */
  complete?(answer: JsonObject): object;
}

/** Calls to the REST API: authenticated, with each failure turned into an error that says what to do. */
export class Transport {
  readonly url: string;
  #token: string;
  readonly #http: HttpClient;

  constructor(options: ClientOptions) {
    this.url = parseBaseUrl(options.url, apiBasePath);
    requireEncryption(this.url, options.allowHttp);
    this.#token = options.token;
    this.#http = new HttpClient(options);
  }

  /** Sends this token from now on. Returns whether it differs from the one before. */
  useToken(token: string): boolean {
    const isNew = token !== this.#token;
    this.#token = token;
    return isNew;
  }

  async send({
    method = "GET",
    path,
    query = {},
    body,
    action,
    needs,
    missing,
    signal,
    retries,
  }: Call): Promise<HttpResponse> {
    const token = this.#token;
    const url = resolvePath(this.url, path);
    for (const [name, value] of Object.entries(query)) if (value !== undefined) url.searchParams.set(name, value);
    const response = await this.#http.send({
      signal,
      retries,
      method,
      url,
      headers: { "x-authorization": token, "content-type": "application/json", accept: "application/json" },
      body: body === undefined ? undefined : formatJson(body),
      // Until it is used, a session's token opens its stream.
      shownPath: url.pathname.replace(/(\/session(?:log)?s\/.{4}).+/, "$1…") + url.search,
    });
    if (isSuccess(response)) return response;
    const hints = {
      401: 'The token is wrong, was deleted, or is for another host. Set a valid one with "tlex login".',
      403: needs,
      404: missing ?? `Check the URL: ${this.url} may not be the API.`,
    };
    throw statusError(response, { action, hints, redact: (text) => maskIn(text, token) });
  }

  /** One resource, which must have the text fields in `keys`. */
  async one<T>(keys: readonly (keyof T & string)[], call: Call): Promise<T> {
    const response = await this.send(call);
    try {
      const answer = bodyJson(response) ?? {};
      return this.#checked(call.complete && isObject(answer) ? call.complete(answer) : answer, keys, call);
    } catch (error) {
      if (!(error instanceof AppError) || (call.method ?? "GET") === "GET") throw error;
      throw error.restate(`${error.message}. It answered HTTP ${response.status}, so the change may have been made`);
    }
  }

  async many<T>(keys: readonly (keyof T & string)[], call: Call): Promise<T[]> {
    const response = await this.send(call);
    const list = response.status === 204 ? [] : bodyJson(response);
    if (!Array.isArray(list)) throw this.#unexpected(call, "is not a list");
    return list.map((item) => this.#checked(item, keys, call));
  }

  close(): Promise<void> {
    return this.#http.close();
  }

  #checked<T>(value: unknown, keys: readonly (keyof T & string)[], call: Call): T {
    const lacking = keys.find((key) => !isObject(value) || typeof value[key] !== "string");
    if (lacking !== undefined) throw this.#unexpected(call, `lacks the field "${lacking}"`);
    return value as T;
  }

  #unexpected({ action }: Call, problem: string): AppError {
    return new AppError(`Cannot ${action}: the service's answer ${problem}`, {
      code: "bad_response",
      hint: `Check the URL: ${this.url} may not be the API. "tlex api" shows an answer as it is.`,
    });
  }
}
