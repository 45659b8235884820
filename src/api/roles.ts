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

export type Role = keyof typeof PERMISSIONS;

export const ROLES = Object.keys(PERMISSIONS) as Role[];

export function mayDo(role: Role, permission: Permission): boolean {
  const granted: readonly Permission[] = PERMISSIONS[role];
  return granted.includes(permission);
}

/** "This needs the role A or B." A role acts only in its own family, which a session type or another role names. */
export function neededRoles(permission: Permission, family?: SessionType | string): string {
  const all = ROLES.filter((role) => mayDo(role, permission));
  const own = all.filter((role) => role.split("_")[0] === family?.toUpperCase().split("_")[0]);
  return `This needs the role ${listChoices(own.length > 0 ? own : all)}.`;
}
