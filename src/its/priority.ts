import type { SignalStatusPackage, Srem } from "./message.js";

type Requestor = Srem["srm"]["requestor"];

const SCHEDULE_UNAVAILABLE = -122;
const SCHEDULE_UNIT_MS = 10_000;

// The European profile's meanings of the first sub-roles of public transport.
const TRANSIT_KINDS: Readonly<Record<string, string>> = {
  requestSubRole1: "bus",
  requestSubRole2: "tram",
  requestSubRole3: "metro",
};

/** "bus" or "tram" if the sub-role tells, and else the role by its name in the standard. */
export function vehicleKind({ role, subrole }: { role?: string; subrole?: string } = {}): string {
  if (role === "publicTransport" || role === "transit") return TRANSIT_KINDS[subrole ?? ""] ?? "publicTransport";
  return role === undefined || role === "basicVehicle" || role === "none-unknown" ? "vehicle" : role;
}

/** The line of a bus or tram, such as "40". */
export function lineOf({ routeName, ocit }: Requestor): string | undefined {
  return routeName?.replace(/^(line|lijn) /i, "") ?? ocit?.line?.toString();
}

/** How many milliseconds a vehicle is ahead of its schedule, if it says. Negative is late. */
export function scheduleOf({ transitSchedule = SCHEDULE_UNAVAILABLE }: Requestor): number | undefined {
  return transitSchedule === SCHEDULE_UNAVAILABLE ? undefined : transitSchedule * SCHEDULE_UNIT_MS;
}

export function vehicleName(id: Requestor["id"]): string {
  return "stationID" in id ? String(id.stationID) : id.entityID;
}

/** "approach 2", "lane 4" or "connection 7". */
export function accessPoint(point: SignalStatusPackage["inboundOn"]): string {
  return "extension" in point ? "unknown" : Object.entries(point).flat().join(" ");
}
