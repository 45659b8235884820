import { listChoices } from "../kit/values/text.js";
import type { SessionType } from "./types.js";

export type Permission = "sessions" | "endSessions" | "logs" | "readTlcs" | "writeTlcs" | "credentials";

const ADMIN: readonly Permission[] = ["sessions", "endSessions", "logs", "readTlcs", "credentials"];

const PERMISSIONS = {
  MONITOR_ADMIN: ADMIN,
  MONITOR_SYSTEM: ["sessions", "logs", "readTlcs"],
  BROKER_ADMIN: ADMIN,
  BROKER_SYSTEM: ["sessions", "readTlcs"],
  BROKER_ANALYST: ["logs", "readTlcs"],
  TLC_ADMIN: [...ADMIN, "writeTlcs"],
  TLC_SYSTEM: ["sessions"],
  TLC_ANALYST: ["logs", "readTlcs"],
} as const satisfies Record<string, readonly Permission[]>;

const ABILITIES: Partial<Record<Permission, string>> = {
  sessions: "streams",
  logs: "reads logs",
  readTlcs: "lists TLCs",
  writeTlcs: "adds TLCs",
  credentials: "manages tokens",
};

export type Role = keyof typeof PERMISSIONS;

export const ROLES = Object.keys(PERMISSIONS) as Role[];

export function mayDo(role: Role, permission: Permission): boolean {
  const granted: readonly Permission[] = PERMISSIONS[role];
  return granted.includes(permission);
}

/** The family of a role or a session type: MONITOR, BROKER or TLC. */
export function familyOf(roleOrType: string): string {
  return roleOrType.toUpperCase().replace(/_.*/s, "");
}

/** Whether the service ignores the list of TLCs on an authorization with this role. */
export function seesWholeDomain(role: string | undefined): boolean {
  return ["MONITOR", "BROKER"].includes(familyOf(String(role)));
}

/** The roles that an administrator can grant, the least powerful first. All roles if its own is not known. */
export function grantableRoles(ownRole: string | undefined): Role[] {
  const own = ROLES.filter((role) => familyOf(role) === familyOf(ownRole ?? ""));
  const power = (role: Role): number => ["ANALYST", "SYSTEM", "ADMIN"].findIndex((level) => role.endsWith(level));
  return (own.length > 0 ? own : [...ROLES]).sort((a, b) => power(a) - power(b));
}

/** What a role may do, in words. */
export function describeRole(role: Role): string {
  const abilities = Object.entries(ABILITIES).filter(([permission]) => mayDo(role, permission as Permission));
  return abilities.map(([, words]) => words).join(", ");
}

/** "This needs the role A or B." `family` is a session type or a role, and limits the answer to that family. */
export function neededRoles(permission: Permission, family?: SessionType | string): string {
  const all = ROLES.filter((role) => mayDo(role, permission));
  const own = all.filter((role) => familyOf(role) === familyOf(family ?? ""));
  return `This needs the role ${listChoices(own.length > 0 ? own : all)}.`;
}
