import { AuthError, hasStatus } from "../kit/errors.js";
import type { TlexClient } from "./client.js";
import { mayDo, type Permission, ROLES, type Role } from "./roles.js";

/** What a token is allowed to do, as found by trying. */
export interface Access {
  /** In words: "use sessions". */
  abilities: string[];
  /** The roles that have exactly those abilities. */
  roles: Role[];
}

const PROBES: readonly { permission: Permission; ability: string; ask(client: TlexClient): Promise<unknown> }[] = [
  { permission: "readTlcs", ability: "read TLCs", ask: (client) => client.tlcs.list() },
  { permission: "sessions", ability: "use sessions", ask: (client) => client.sessions.list() },
  {
    permission: "logs",
    ability: "read logs",
    ask: (client) => client.logs.list({ from: Date.now() - 1000, until: Date.now() }),
  },
  { permission: "credentials", ability: "manage tokens", ask: (client) => client.authorizations.list() },
];

/** The service has no route that names a token's role, so this tries a read of each kind. It rejects if all are refused. */
export async function probeAccess(client: TlexClient): Promise<Access> {
  const allowed: Permission[] = [];
  const refusals: unknown[] = [];
  for (const { permission, ask } of PROBES) {
    try {
      await ask(client);
      allowed.push(permission);
    } catch (error) {
      if (!hasStatus(error, 403, 404)) throw error;
      refusals.push(error);
    }
  }
  if (allowed.length === 0) {
    const hint = "Check that it is the whole token, and that it was issued for this host.";
    const notThere = refusals.find((error) => hasStatus(error, 404));
    throw notThere ?? new AuthError("The service refuses everything to this token (HTTP 403)", { status: 403, hint });
  }
  return {
    abilities: PROBES.filter(({ permission }) => allowed.includes(permission)).map(({ ability }) => ability),
    roles: ROLES.filter((role) =>
      PROBES.every(({ permission }) => mayDo(role, permission) === allowed.includes(permission)),
    ),
  };
}
