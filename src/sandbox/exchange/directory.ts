import type { Random } from "../random.js";
import { familyOf, ROLES, type Role, type SessionType } from "../roles.js";

export const DOMAIN = "test";

export interface Tlc {
  uuid: string;
  identifier: string;
  type: "TCPStreaming" | "VLOG";
  domain: string;
  account: string;
}

export interface Authorization {
  uuid: string;
  domain: string;
  account: string;
  role: Role;
  /** The only TLCs that a TLC role's sessions may hold. An empty list, or that of another role, limits nothing. */
  tlcIdentifiers?: string[];
}

export interface AuthorizationToken {
  uuid: string;
  token: string;
  authorization: string;
}

/** Who is known to the exchange: an account for each family of roles, their credentials, and the registered TLCs. */
export class Directory {
  readonly accounts: Record<SessionType, string>;
  /** By identifier. */
  readonly tlcs = new Map<string, Tlc>();
  /** By uuid. */
  readonly authorizations = new Map<string, Authorization>();
  /** By uuid. */
  readonly tokens = new Map<string, AuthorizationToken>();
  /** The secret that the sandbox hands out for each role. */
  readonly roleTokens: Record<Role, string>;
  readonly #random: Random;

  constructor(identifiers: readonly string[], random: Random) {
    this.#random = random;
    this.accounts = { Monitor: random.uuid(), Broker: random.uuid(), TLC: random.uuid() };
    const secrets = ROLES.map((role) => [role, this.issueToken(this.authorize(role)).token]);
    this.roleTokens = Object.fromEntries(secrets);
    for (const identifier of identifiers) this.register(identifier);
  }

  get lastTlc(): string | undefined {
    return [...this.tlcs.keys()].at(-1);
  }

  /** Replaces the token that is handed out for a role, unless a client has deleted it. Returns the new secret. */
  rotate(role: Role): string | undefined {
    const old = [...this.tokens.values()].find(({ token }) => token === this.roleTokens[role]);
    const authorization = old && this.authorizations.get(old.authorization);
    if (!old || !authorization) return undefined;
    this.tokens.delete(old.uuid);
    this.roleTokens[role] = this.issueToken(authorization).token;
    return this.roleTokens[role];
  }

  authenticate(secret: string): Authorization | undefined {
    const token = [...this.tokens.values()].find(({ token }) => token === secret);
    return token && this.authorizations.get(token.authorization);
  }

  register(identifier: string, type: Tlc["type"] = "TCPStreaming"): Tlc {
    const tlc = { uuid: this.#random.uuid(), identifier, type, domain: DOMAIN, account: this.accounts.TLC };
    this.tlcs.set(identifier, tlc);
    return tlc;
  }

  authorize(role: Role, tlcIdentifiers?: string[]): Authorization {
    const account = this.accounts[familyOf(role)];
    const authorization = { uuid: this.#random.uuid(), domain: DOMAIN, account, role, tlcIdentifiers };
    this.authorizations.set(authorization.uuid, authorization);
    return authorization;
  }

  revoke({ uuid }: Authorization): void {
    this.authorizations.delete(uuid);
    for (const token of this.tokens.values()) {
      if (token.authorization === uuid) this.tokens.delete(token.uuid);
    }
  }

  issueToken(authorization: Authorization): AuthorizationToken {
    const token = { uuid: this.#random.uuid(), token: this.#random.token(), authorization: authorization.uuid };
    this.tokens.set(token.uuid, token);
    return token;
  }
}
