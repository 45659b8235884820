import { pathSegment } from "../kit/http/address.js";
import type { JsonObject } from "../kit/values/json.js";
import { neededRoles, type Permission } from "./roles.js";
import { withUsualNames } from "./spellings.js";
import type { Call, CallOptions, Transport } from "./transport.js";
import type { Authorization, AuthorizationToken, Tlc } from "./types.js";

interface Kind<T> {
  path: string;
  noun: string;
  /** The command that lists them. */
  command: string;
  keys: readonly (keyof T & string)[];
  read: Permission;
  write: Permission;
}

/** What the resources with a uuid have in common. */
abstract class Resource<T extends { uuid: string }> {
  protected abstract readonly kind: Kind<T>;

  constructor(private readonly transport: Transport) {}

  async get(uuid: string): Promise<T> {
    return withUsualNames(await this.#getAsSent(uuid));
  }

  async delete(uuid: string): Promise<void> {
    await this.transport.send(this.#itemCall("DELETE", "delete", uuid));
  }

  protected async getAll(query: Call["query"], options?: CallOptions): Promise<T[]> {
    const { path, noun, keys, read } = this.kind;
    const call = { path, query, action: `list ${noun}s`, needs: neededRoles(read), ...options };
    return (await this.transport.many(keys, call)).map(withUsualNames);
  }

  protected async post(
    body: object,
    { family, keys = this.kind.keys }: { family?: string; keys?: Kind<T>["keys"] } = {},
  ): Promise<T> {
    const { path, noun, write } = this.kind;
    const call = { method: "POST", path, body, action: `create the ${noun}`, needs: neededRoles(write, family) };
    return withUsualNames(
      await this.transport.one(keys, { ...call, missing: "Check what it refers to, and the URL." }),
    );
  }

  /** A PUT replaces the whole resource, so the fields that do not change are read first and sent along. */
  protected async change(uuid: string, changes: Partial<T>): Promise<T> {
    // A service that answers with `roleName` still takes the role as `role`.
    const { roleName, ...present }: T & { roleName?: unknown } = await this.#getAsSent(uuid);
    const body: object = { ...(roleName !== undefined && { role: roleName }), ...present, uuid: undefined, ...changes };
    const complete = (answer: JsonObject): object => (answer.uuid ? answer : { ...body, uuid, ...answer });
    const call = { ...this.#itemCall("PUT", "update", uuid), body, complete };
    return withUsualNames(await this.transport.one(this.kind.keys, call));
  }

  #getAsSent(uuid: string): Promise<T> {
    return this.transport.one(this.kind.keys, this.#itemCall("GET", "get", uuid));
  }

  #itemCall(method: string, verb: string, uuid: string): Call {
    const { path, noun, command, read, write } = this.kind;
    return {
      method,
      path: `${path}/${pathSegment(uuid)}`,
      action: `${verb} the ${noun}`,
      needs: neededRoles(method === "GET" ? read : write),
      missing: `See "tlex ${command} list" for their uuids.`,
    };
  }
}

export class Tlcs extends Resource<Tlc> {
  protected readonly kind: Kind<Tlc> = {
    path: "tlcs",
    noun: "TLC",
    command: "tlcs",
    keys: ["uuid", "identifier"],
    read: "readTlcs",
    write: "writeTlcs",
  };

  list(options?: CallOptions): Promise<Tlc[]> {
    return this.getAll({}, options);
  }

  create(identifier: string): Promise<Tlc> {
    return this.post({ identifier });
  }
}

export class Authorizations extends Resource<Authorization> {
  protected readonly kind: Kind<Authorization> = {
    path: "authorizations",
    noun: "authorization",
    command: "authorizations",
    keys: ["uuid"],
    read: "credentials",
    write: "credentials",
  };

  list(): Promise<Authorization[]> {
    return this.getAll({});
  }

  create(fields: { role: string; tlcIdentifiers?: string[] }): Promise<Authorization> {
    return this.post(fields, { family: fields.role });
  }

  update(uuid: string, changes: { role?: string; tlcIdentifiers?: string[] }): Promise<Authorization> {
    return this.change(uuid, changes);
  }
}

export class Tokens extends Resource<AuthorizationToken> {
  protected readonly kind: Kind<AuthorizationToken> = {
    path: "authorizationtokens",
    noun: "token",
    command: "tokens",
    keys: ["uuid", "authorization"],
    read: "credentials",
    write: "credentials",
  };

  /** Each token in the list includes its secret. */
  async list({ authorization }: { authorization?: string } = {}): Promise<AuthorizationToken[]> {
    const tokens = await this.getAll({ authorization });
    // The specification lacks this filter, so a service may ignore it.
    return tokens.filter((token) => authorization === undefined || token.authorization === authorization);
  }

  create(authorization: string): Promise<AuthorizationToken> {
    return this.post({ authorization }, { keys: ["uuid", "token"] });
  }

  /** Moves the token to another authorization. The request leaves out its secret. */
  update(uuid: string, { authorization }: { authorization: string }): Promise<AuthorizationToken> {
    return this.change(uuid, { authorization, token: undefined });
  }
}
