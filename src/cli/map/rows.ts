// A map as flat rows, which are the same in JSON, CSV, GeoJSON and the tables.
import { intersectionKey } from "../../its/signals.js";
import { type Conflict, conflictBetween, type GroupRef } from "../../map/conflicts.js";
import { faultsOf } from "../../map/faults.js";
import type { IntersectionMap } from "../../map/intersection.js";
import { type Connection, isSignal, type Lane } from "../../map/lane.js";
import { lengthOf } from "../../map/plane.js";
import { declaredConflicts, declaredFor } from "../../map/topology.js";
import { directionOf, maneuversOf } from "../../map/words.js";
import type { KnownMap } from "./collector.js";
import type { ListName } from "./lists.js";

export type Row = Record<string, string | number | boolean | null | readonly (string | number)[]>;

/** One pair of groups that the geometry shows to conflict, or that the topology declares, or both. */
interface Pair {
  a: GroupRef;
  b: GroupRef;
  found: Conflict | undefined;
  declared: boolean | null;
}

export class MapRows {
  readonly #pairs: Pair[];

  /** `name` is the TLC's. */
  constructor(
    readonly known: KnownMap,
    readonly name: string | null,
  ) {
    this.#pairs = pairsOf(known);
  }

  list(name: ListName): Row[] {
    const { map } = this.known;
    const all = map.intersections;
    switch (name) {
      case "intersections":
        return all.map((each) => this.intersection(each));
      case "groups":
        return all.flatMap((each) => this.#groups(each));
      case "lanes":
        return all.flatMap(({ lanes }) => lanes.map((lane) => this.lane(lane)));
      case "connections":
        return all.flatMap(({ connections }) => connections.map((connection) => this.connection(connection)));
      case "conflicts":
        return this.#pairs.map((pair) => this.#conflict(pair));
      case "faults":
        return faultsOf(map).map(({ intersection, severity, fault, lane, text }) =>
          this.#row(intersection, { severity, fault, laneID: lane, message: text }),
        );
    }
  }

  intersection(intersection: IntersectionMap): Row {
    const { name, revision, position, laneWidth, lanes, id } = intersection;
    const { topology, time } = this.known;
    return this.#row(intersection, {
      intersectionName: name,
      streets: topology?.streets ?? declaredFor(topology, id)?.streets,
      revision,
      longitude: position?.[0],
      latitude: position?.[1],
      laneWidthM: laneWidth,
      lanes: lanes.length,
      groups: intersection.groups.size,
      time: time === null ? null : new Date(time).toJSON(),
    });
  }

  lane(lane: Lane): Row {
    const { intersection, connections, points } = lane;
    const signalGroups = [...new Set(connections.map(({ group }) => group).filter(isSignal))];
    return this.#row(intersection, {
      laneID: lane.id,
      laneName: lane.name,
      type: lane.type,
      direction: directionOf(lane),
      ingressApproach: lane.ingressApproach,
      egressApproach: lane.egressApproach,
      lengthM: points.length > 0 ? Number(lengthOf(points).toFixed(2)) : null,
      revocable: lane.isRevocable,
      transit: lane.isTransit,
      connectsTo: connections.map(({ toLane }) => toLane),
      signalGroups,
      groups: signalGroups.map((group) => this.#label({ intersection, group })),
    });
  }

  connection(connection: Connection): Row {
    const { from, toLane, remote, group, id, userClass } = connection;
    const { intersection } = from;
    return this.#row(intersection, {
      connectionID: id,
      fromLane: from.id,
      toLane,
      toIntersection: remote && intersectionKey(remote),
      maneuvers: maneuversOf(connection),
      signalGroup: group,
      group: isSignal(group) ? this.#label({ intersection, group }) : null,
      userClass,
    });
  }

  /** Includes the groups that a topology declares and no connection names. */
  #groups(intersection: IntersectionMap): Row[] {
    const declared = declaredFor(this.known.topology, intersection.id)?.groups;
    const ids = [...new Set([...intersection.groups.keys(), ...(declared?.keys() ?? [])])].sort((a, b) => a - b);
    return ids.map((group) => {
      const { kind, connections = [] } = intersection.groups.get(group) ?? {};
      const { minGreenMs, minAmberMs, minRedMs } = declared?.get(group) ?? {};
      const isThis = (ref: GroupRef): boolean => ref.intersection === intersection && ref.group === group;
      const others = this.#pairs
        .filter(({ declared }) => declared !== false)
        .flatMap(({ a, b }) => (isThis(a) ? b : isThis(b) ? a : []));
      return this.#row(intersection, {
        signalGroup: group,
        group: this.#label({ intersection, group }),
        kind,
        lanes: [...new Set(connections.map(({ from }) => from.id))],
        conflictsWith: others.map((other) => this.#label(other)),
        minGreenMs,
        minAmberMs,
        minRedMs,
      });
    });
  }

  #conflict({ a, b, found, declared }: Pair): Row {
    const { map } = this.known;
    const [one, other] = found?.meetings[0] ?? [];
    return this.#row(a.intersection, {
      signalGroup: a.group,
      group: this.#label(a),
      otherIntersection: intersectionKey(b.intersection.id),
      otherSignalGroup: b.group,
      otherGroup: this.#label(b),
      paths: one && other && (map.target(one) === map.target(other) ? "merge" : "cross"),
      fromLane: one?.from.id,
      toLane: one?.toLane,
      otherFromLane: other?.from.id,
      otherToLane: other?.toLane,
      declared,
    });
  }

  #label(ref: GroupRef): string {
    return this.known.nameOf(ref) ?? `#${ref.group}`;
  }

  /** Makes a row with `null` for what is not known, so that every row of a list has the same fields. */
  #row({ id }: IntersectionMap, fields: Record<string, Row[string] | undefined>): Row {
    const known = Object.entries(fields).map(([field, value = null]) => [field, value]);
    return { tlc: this.known.tlc, name: this.name, intersection: intersectionKey(id), ...Object.fromEntries(known) };
  }
}

function pairsOf({ map, topology }: KnownMap): Pair[] {
  const declared = (topology ? declaredConflicts(topology) : []).map(({ a, b }): Pair => {
    const found = conflictBetween(map, a, b);
    return { a: found?.a ?? a, b: found?.b ?? b, found, declared: true };
  });
  const others = map.conflicts
    .filter((conflict) => !declared.some(({ found }) => found === conflict))
    .map((found): Pair => {
      const hasMatrix = declaredFor(topology, found.a.intersection.id)?.conflicts !== undefined;
      return { a: found.a, b: found.b, found, declared: hasMatrix ? false : null };
    });
  return [...declared, ...others].sort(
    (x, y) => x.a.intersection.id.id - y.a.intersection.id.id || x.a.group - y.a.group || x.b.group - y.b.group,
  );
}
