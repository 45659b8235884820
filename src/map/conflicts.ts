// Which signal groups may not have a protected green together, judged from the geometry alone.
import type { IntersectionMap } from "./intersection.js";
import { type Connection, isSignal, type Lane } from "./lane.js";
import { crossings, pathOf } from "./paths.js";
import type { Point } from "./plane.js";
import type { TlcMap } from "./tlc-map.js";

/**
 * The work grows with the square of the number of connections, so no conflicts are worked out for a TLC with more than
 * this.
 */
const MOST_CONNECTIONS = 1000;

/** A signal group. Its number means something only within its intersection. */
export interface GroupRef {
  readonly intersection: IntersectionMap;
  readonly group: number;
}

/** Two connections, one of each group, whose paths cross or end on the same lane. */
export type Meeting = readonly [a: Connection, b: Connection];

export interface Conflict {
  /** Of the two, `a` has the lower intersection id, or else the lower number. */
  readonly a: GroupRef;
  readonly b: GroupRef;
  /**
   * Where the groups meet. One meeting without revocable lanes is enough; if there is none, all meetings are listed.
   */
  readonly meetings: readonly [Meeting, ...Meeting[]];
}

interface Route {
  connection: Connection;
  to: Lane;
  path: Point[];
  west: number;
  east: number;
  south: number;
  north: number;
}

export function isTooLargeForConflicts({ intersections }: TlcMap): boolean {
  const signalled = intersections.flatMap(({ connections }) => connections).filter(({ group }) => isSignal(group));
  return signalled.length > MOST_CONNECTIONS;
}

export function findConflicts(map: TlcMap): Conflict[] {
  if (isTooLargeForConflicts(map)) return [];
  const routed = map.intersections.flatMap((intersection) =>
    [...intersection.groups.values()].map(({ id, connections }) => ({
      ref: { intersection, group: id },
      routes: connections.flatMap((connection) => routeOf(map, connection) ?? []),
    })),
  );
  const conflicts: Conflict[] = [];
  routed.forEach((a, index) => {
    for (const b of routed.slice(index + 1)) {
      const [one, other] = [a.ref.intersection, b.ref.intersection];
      if (one !== other && !(one.position && other.position)) continue;
      const meetings = meetingsOf(a.routes, b.routes);
      if (meetings) conflicts.push({ a: a.ref, b: b.ref, meetings });
    }
  });
  return conflicts;
}

/** The conflict that the geometry shows between two groups, in either order. */
export function conflictBetween(map: TlcMap, one: GroupRef, other: GroupRef): Conflict | undefined {
  const is = (a: GroupRef, b: GroupRef): boolean => a.intersection === b.intersection && a.group === b.group;
  return map.conflicts.find(({ a, b }) => (is(a, one) && is(b, other)) || (is(a, other) && is(b, one)));
}

/** The first meeting of a conflict whose lanes are all in use. `isEnabled` is asked about revocable lanes only. */
export function meetingInUse(map: TlcMap, conflict: Conflict, isEnabled: (lane: Lane) => boolean): Meeting | undefined {
  const isInUse = (lane: Lane | undefined): boolean => !lane?.isRevocable || isEnabled(lane);
  return conflict.meetings.find((meeting) => meeting.every((each) => isInUse(each.from) && isInUse(map.target(each))));
}

function routeOf(map: TlcMap, connection: Connection): Route | undefined {
  const [to, path] = [map.target(connection), pathOf(map, connection)];
  if (!to || !path || isAmbiguous(to) || isAmbiguous(connection.from)) return undefined;
  const [xs, ys] = [path.map((point) => point[0]), path.map((point) => point[1])];
  const [west, east, south, north] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  return { connection, to, path, west, east, south, north };
}

function isAmbiguous(lane: Lane): boolean {
  return lane.intersection.lanes.some((other) => other !== lane && other.id === lane.id);
}

function meetingsOf(these: readonly Route[], those: readonly Route[]): Conflict["meetings"] | undefined {
  let revocable: [Meeting, ...Meeting[]] | undefined;
  for (const a of these) {
    for (const b of those) {
      if (!doMeet(a, b)) continue;
      const meeting: Meeting = [a.connection, b.connection];
      if (![a.connection.from, a.to, b.connection.from, b.to].some((lane) => lane.isRevocable)) return [meeting];
      if (revocable) revocable.push(meeting);
      else revocable = [meeting];
    }
  }
  return revocable;
}

/** Cyclists and pedestrians often cross each other without signals, so one of the two must be motor traffic. */
function doMeet(a: Route, b: Route): boolean {
  const [one, other] = [a.connection.from, b.connection.from];
  if (one === other || (one.kind !== "motor" && other.kind !== "motor")) return false;
  if (a.to === b.to) return true;
  const areApart = a.east < b.west || b.east < a.west || a.north < b.south || b.north < a.south;
  return !areApart && crossings(a.path, b.path).length > 0;
}
