import type { SignalStatusPackage, Srem } from "./message.js";

type Requestor = Srem["srm"]["requestor"];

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

export function vehicleName(id: Requestor["id"]): string {
  return "stationID" in id ? String(id.stationID) : id.entityID;
}

/** "approach 2", "lane 4" or "connection 7". */
export function accessPoint(point: SignalStatusPackage["inboundOn"]): string {
  return "extension" in point ? "unknown" : Object.entries(point).flat().join(" ");
}
