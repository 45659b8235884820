import type { IntersectionReferenceId, SignalRequestPackage } from "../its/message.js";
import { type Connection, isSignal } from "./lane.js";
import type { TlcMap } from "./tlc-map.js";

type AccessPoint = SignalRequestPackage["request"]["inBoundLane"];

/**
 * The signal groups that a priority request can mean by its inbound lane, connection or approach, in ascending order.
 * The outbound lane narrows them down, unless it fits none. If the result is not exactly one group, the request's group
 * is not known.
 */
export function requestedGroups(
  map: TlcMap,
  {
    id,
    inBoundLane,
    outBoundLane,
  }: { id: IntersectionReferenceId; inBoundLane: AccessPoint; outBoundLane?: AccessPoint },
): number[] {
  const entering = (map.intersection(id)?.connections ?? []).filter((each) => entersBy(each, inBoundLane));
  const leaving = outBoundLane ? entering.filter((each) => leavesBy(map, each, outBoundLane)) : [];
  const groups = (leaving.length > 0 ? leaving : entering).map(({ group }) => group).filter(isSignal);
  return [...new Set(groups)].sort((a, b) => a - b);
}

function entersBy({ from, id }: Connection, point: AccessPoint): boolean {
  if ("lane" in point) return from.id === point.lane;
  if ("approach" in point) return from.ingressApproach === point.approach;
  return "connection" in point && id === point.connection;
}

function leavesBy(map: TlcMap, connection: Connection, point: AccessPoint): boolean {
  if ("lane" in point) return connection.toLane === point.lane;
  if ("approach" in point) return map.target(connection)?.egressApproach === point.approach;
  return "connection" in point && connection.id === point.connection;
}
