import type { HttpResponse } from "../kit/http/response.js";
import { Logs } from "./logs.js";
import { Authorizations, Tlcs, Tokens } from "./resources.js";
import { neededRoles, type Permission } from "./roles.js";
import { Sessions } from "./sessions.js";
import { type ClientOptions, Transport } from "./transport.js";

/** The REST API. A failure rejects with an error that has a `code`, and a `status` if the service answered. */
export class TlexClient {
  readonly sessions: Sessions;
  readonly logs: Logs;
  readonly tlcs: Tlcs;
  readonly authorizations: Authorizations;
  readonly tokens: Tokens;
  /** The API's address in full. */
  readonly url: string;
  /** The extra certificates, which streams trust too. */
  readonly ca: string | undefined;
  /** The fingerprint of the pinned certificate, which streams accept too. */
  readonly pin: string | undefined;
  readonly #transport: Transport;

  constructor(options: ClientOptions) {
    this.#transport = new Transport(options);
    this.url = this.#transport.url;
    this.ca = options.ca;
    this.pin = options.pin;
    this.sessions = new Sessions(this.#transport);
    this.logs = new Logs(this.#transport);
    this.tlcs = new Tlcs(this.#transport);
    this.authorizations = new Authorizations(this.#transport);
    this.tokens = new Tokens(this.#transport);
  }

  /** Any route of the same host, with a JSON body if one is given. */
  request(method: string, path: string, body?: unknown): Promise<HttpResponse> {
    const permission = permissionFor(method, path);
    const call = { method, path, body, action: `${method} ${path}`, needs: permission && neededRoles(permission) };
    return this.#transport.send({ ...call, missing: `The path is taken to be under ${this.url}.` });
  }

  /** Sends this token from now on, such as after a rotation. Returns whether it differs from the one before. */
  useToken(token: string): boolean {
    return this.#transport.useToken(token);
  }

  /** Closes the connections that were kept for reuse. */
  close(): Promise<void> {
    return this.#transport.close();
  }
}

function permissionFor(method: string, path: string): Permission | undefined {
  if (/\bauthorization/.test(path)) return "credentials";
  if (/\bsessionlogs/.test(path)) return "logs";
  if (/\bsessions/.test(path)) return method === "DELETE" ? "endSessions" : "sessions";
  if (/\btlcs/.test(path)) return method === "GET" ? "readTlcs" : "writeTlcs";
  return undefined;
}
