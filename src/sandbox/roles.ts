export const SESSION_TYPES = ["Monitor", "Broker", "TLC"] as const;
export type SessionType = (typeof SESSION_TYPES)[number];

export type Permission =
  "use sessions" | "delete sessions" | "read session logs" | "read TLCs" | "register TLCs" | "manage authorizations";

const ANALYST = ["read session logs", "read TLCs"] as const;
const ADMIN = [...ANALYST, "use sessions", "delete sessions", "manage authorizations"] as const;

/** A role's family is the one type of session that it may open. */
const GRANTS = {
  MONITOR_ADMIN: { family: "Monitor", may: ADMIN },
  MONITOR_SYSTEM: { family: "Monitor", may: [...ANALYST, "use sessions"] },
  BROKER_ADMIN: { family: "Broker", may: ADMIN },
  BROKER_SYSTEM: { family: "Broker", may: ["use sessions", "read TLCs"] },
  BROKER_ANALYST: { family: "Broker", may: ANALYST },
  TLC_ADMIN: { family: "TLC", may: [...ADMIN, "register TLCs"] },
  TLC_SYSTEM: { family: "TLC", may: ["use sessions"] },
  TLC_ANALYST: { family: "TLC", may: ANALYST },
} satisfies Record<string, { family: SessionType; may: readonly Permission[] }>;

export type Role = keyof typeof GRANTS;
export const ROLES = Object.keys(GRANTS) as Role[];

export function familyOf(role: Role): SessionType {
  return GRANTS[role].family;
}

export function may(role: Role, permission: Permission): boolean {
  return GRANTS[role].may.some((granted) => granted === permission);
}
