// What the reports on signal groups share.
import { intersectionKey } from "../../its/signals.js";
import type { Observer } from "../timeline/facts.js";
import type { SignalGroup } from "../timeline/signal-group.js";
import type { State } from "../timeline/state.js";
import { Filter } from "./filter.js";
import type { ReportOptions } from "./report.js";
import { byTlc, type Row, type Shape } from "./sheet.js";

export interface GroupFields extends Row {
  intersection: string;
  signalGroup: number;
  group: string;
  /** Whom it serves according to the MAPEM: motor, transit, cycle, foot or other. */
  kind: string | null;
}

export const GROUP_FIELDS: Shape<GroupFields>["fields"] = {
  tlc: "text",
  intersection: "text",
  signalGroup: "count",
  group: "text",
  kind: "text",
};

/** Keeps a track for each signal group that `--group` selects. */
export class Tracks<T> {
  readonly filter: Filter;
  readonly #tracks = new Map<SignalGroup, T | null>();

  constructor(
    { isGroup }: ReportOptions,
    private readonly create: (group: SignalGroup) => T,
  ) {
    this.filter = new Filter("groups", isGroup);
  }

  of(group: SignalGroup): T | null {
    let track = this.#tracks.get(group);
    if (track === undefined) {
      track = this.filter.accepts(group.name) ? this.create(group) : null;
      this.#tracks.set(group, track);
    }
    return track;
  }

  /** In the order of TLC, intersection and the group's name. */
  list(): [GroupFields, T][] {
    const all = [...this.#tracks].flatMap(([group, track]): [GroupFields, T][] =>
      track === null ? [] : [[fieldsOf(group), track]],
    );
    const { compare } = new Intl.Collator("en", { numeric: true });
    return all.sort(([a], [b]) => byTlc(a, b) || compare(a.intersection, b.intersection) || compare(a.group, b.group));
  }
}

function fieldsOf({ intersection, id, name }: SignalGroup): GroupFields {
  const { tlc } = intersection;
  // The last MAPEM is good enough for a label, even if a newer one may have passed us by.
  const mapped = (tlc.map.intersection(intersection.id) ?? tlc.topology?.map.intersection(intersection.id))?.groups.get(
    id,
  );
  const kind = mapped ? (mapped.isTransit ? "transit" : mapped.kind) : null;
  return { tlc: tlc.id, intersection: intersectionKey(intersection.id), signalGroup: id, group: name, kind };
}

/**
 * Calls `onEnd` for each state that ends, and says whether we saw all of it. While all groups are unavailable the lamps
 * may go on changing unseen, so the states just before and after that time are not whole.
 */
export function endedStates(onEnd: (state: State, isWhole: boolean, next: State | undefined) => void): Observer {
  const afterBlackout = new WeakSet<State>();
  const undecided: [State, State][] = [];
  const isBlackout = ({ group: { intersection } }: State): boolean =>
    intersection.isUnavailable && intersection.groups.size > 1;
  const isWhole = (state: State): boolean => state.isWhole && !afterBlackout.has(state);
  return {
    onStateEnd(state, next) {
      // The intersection still describes the previous SPATEM here. What this one says is known in `onSpatem`.
      if (next && isBlackout(state)) afterBlackout.add(next);
      if (next?.colour === "unknown") undecided.push([state, next]);
      else onEnd(state, isWhole(state), next);
    },
    onSpatem() {
      if (undecided.length === 0) return;
      for (const [state, next] of undecided.splice(0)) onEnd(state, isWhole(state) && !isBlackout(state), next);
    },
  };
}
