import { cut } from "../../kit/output/width.js";
import { conflictBetween, type GroupRef } from "../../map/conflicts.js";
import { type Connection, isSignal, type Lane } from "../../map/lane.js";
import { crossings, pathOf } from "../../map/paths.js";
import { along, lengthOf, type Point } from "../../map/plane.js";
import type { TlcMap } from "../../map/tlc-map.js";
import { html, type Markup } from "./markup.js";

const SIZE = 800;
/** Metres of each approach that are shown beyond the outermost stop line. */
const MARGIN = 14;
const LANE_METRES = { motor: 2.6, cycle: 1.6, foot: 2.2, other: 1.6 };
/** The room that a label takes, in the units of the drawing. */
const LABEL = { perCharacter: 13, height: 24 };
/** How far behind its stop line a label may stand, in the same units. The first place that is free is taken. */
const LABEL_STEPS = [16, 30, 44, 58, 72, 86, 100];
/** The classes of the two groups of a conflict. */
const SIDES = ["first", "second"];

/** The style sheet of a plan, which uses the page's colours. */
export const PLAN_STYLE = html`<style>
  .plan{border-radius:6px;background:var(--paper);fill:none;stroke-linejoin:round}
  .plan .in{stroke:var(--road)}.plan .out,.plan .other{stroke:var(--road);opacity:.35}
  .plan .cycle{stroke:#d9776a;opacity:.7}.plan .foot{stroke:var(--road);opacity:.6;stroke-dasharray:4 4}
  .plan .turn{stroke:var(--blue);stroke-width:1.6;opacity:.6}.plan.marked .turn{stroke:var(--road);opacity:.4}
  .plan .first{color:var(--red)}.plan .second{color:var(--blue)}
  .plan .way{stroke:currentColor;stroke-width:7;stroke-linecap:round}
  .plan .meeting{stroke:var(--ink);stroke-width:3}
  .plan .ruler{stroke:var(--ink);stroke-width:2}
  .plan text{color:var(--ink);fill:currentColor;stroke:var(--paper);stroke-width:6;paint-order:stroke;
    font-size:21px;font-weight:700;text-anchor:middle}
  .plan text.first,.plan text.second{font-size:32px}
</style>`;

export interface PlanOptions {
  nameOf?(group: GroupRef): string | undefined;
  /** Two signal groups whose paths are marked, with the place where they meet. */
  conflict?: readonly [GroupRef, GroupRef];
}

interface Frame {
  place(point: Point): Point;
  /** Units of the drawing to a metre. */
  scale: number;
}

/** A TLC from above, north up: its lanes, how they connect, and the signal group at each stop line. */
export function mapPlan(map: TlcMap, { nameOf, conflict }: PlanOptions = {}): Markup {
  // A conflict is drawn larger by leaving the TLC's other intersections at the edge.
  const inView = conflict?.map(({ intersection }) => intersection) ?? map.intersections;
  const lanes = map.intersections.flatMap((each) => each.lanes).filter(({ points }) => lengthOf(points) > 0);
  const framed = lanes.filter(({ intersection }) => inView.includes(intersection));
  if (framed.length === 0) return html`<p class="none">Its MAPEM has no lane that can be drawn.</p>`;

  const frame = frameOf(map, framed);
  const label = (group: GroupRef): string => nameOf?.(group) ?? `#${group.group}`;
  const turns = lanes.flatMap(({ connections }) => connections.map((each) => stroke(pathOf(map, each), frame)));
  const ruler = [1000, 500, 200, 100, 50, 20, 10].find((metres) => metres * frame.scale <= SIZE / 4) ?? 5;
  const title = conflict ? `The paths of signal groups ${conflict.map(label).join(" and ")}` : "Lanes";
  const ways = conflict ? markedWays(map, conflict) : [];

  return html`<svg class="plan${conflict && " marked"}" viewBox="0 0 ${SIZE} ${SIZE}" role="img" aria-label="${title}">
    ${roads(lanes, frame)}
    <path class="turn" d="${turns}"/>
    ${ways.map((own, side) => html`<path class="way ${SIDES[side]}" d="${own.map((each) => arrow(map, each, frame))}"/>`)}
    ${meetingMark(map, ways, frame)}
    ${labels(lanes, ways, label, frame)}
    <path class="ruler" d="M20 ${SIZE - 28}v8h${Math.round(ruler * frame.scale)}v-8"/>
    <text x="${20 + Math.round((ruler * frame.scale) / 2)}" y="${SIZE - 32}">${ruler} m</text>
    <text x="${SIZE - 36}" y="36">↑ N</text>
  </svg>`;
}

/** Approaches run for hundreds of metres, so the ways across the junction decide what is in view. */
function frameOf(map: TlcMap, lanes: readonly Lane[]): Frame {
  const signalled = lanes.flatMap(({ connections }) => connections).filter(({ group }) => isSignal(group));
  const paths = signalled.flatMap((each) => pathOf(map, each) ?? []);
  const shown = paths.length > 0 ? paths : lanes.flatMap(({ points }) => points.slice(0, 1));
  const extent = (axis: 0 | 1): [middle: number, size: number] => {
    const values = shown.map((point) => point[axis]);
    const [least, most] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
    return [(least + most) / 2, most - least];
  };
  const [[x0, width], [y0, height]] = [extent(0), extent(1)];
  const scale = SIZE / (Math.max(width, height) + 2 * MARGIN);
  return { scale, place: ([x, y]) => [SIZE / 2 + (x - x0) * scale, SIZE / 2 - (y - y0) * scale] };
}

function stroke(points: readonly Point[] | undefined, { place }: Frame): string {
  return points ? line(points.map(place)) : "";
}

function line(points: readonly Point[]): string {
  return `M${points.flat().map(Math.round).join(" ")}`;
}

/** One path for each look of lane, which keeps the page small. */
function roads(lanes: readonly Lane[], frame: Frame): Markup[] {
  const lookOf = ({ kind, isIngress }: Lane): string => (kind === "motor" ? (isIngress ? "in" : "out") : kind);
  return [...new Map(lanes.map((lane) => [lookOf(lane), lane.kind]))].map(([look, kind]) => {
    const strokes = lanes.filter((lane) => lookOf(lane) === look).map(({ points }) => stroke(points, frame));
    const width = Math.max(2, Math.round(LANE_METRES[kind] * frame.scale));
    return html`<path class="${look}" stroke-width="${width}" d="${strokes}"/>`;
  });
}

/** For each group the connection that meets the other's; or all of them, if only a topology says that they conflict. */
function markedWays(map: TlcMap, groups: readonly [GroupRef, GroupRef]): (readonly Connection[])[] {
  const meeting = conflictBetween(map, ...groups)?.meetings[0];
  return groups.map(({ intersection, group }) => {
    const all = intersection.groups.get(group)?.connections ?? [];
    return meeting ? all.filter((connection) => meeting.includes(connection)) : all;
  });
}

function arrow(map: TlcMap, connection: Connection, frame: Frame): string {
  const path = pathOf(map, connection)?.map(frame.place) ?? [];
  const [tip, before] = [path.at(-1), path.at(-2)];
  if (!tip || !before) return "";
  const [x, y] = along(tip, before, 15);
  const [dx, dy] = [(y - tip[1]) * 0.6, (tip[0] - x) * 0.6];
  return line(path) + line([[x + dx, y + dy], tip, [x - dx, y - dy]]);
}

function meetingMark(map: TlcMap, ways: readonly (readonly Connection[])[], { place }: Frame): Markup | undefined {
  const [a, b] = ways.map(([first]) => first);
  const [one, other] = [a && pathOf(map, a), b && pathOf(map, b)];
  if (!a || !b || !one || !other) return undefined;
  const point = map.target(a) === map.target(b) ? one.at(-1) : crossings(one, other)[0];
  const [x, y] = point ? place(point).map(Math.round) : [];
  return point && html`<circle class="meeting" cx="${x}" cy="${y}" r="24"/>`;
}

/** A label steps back along its lane until it is clear of those before it. A conflict shows only its own two. */
function labels(
  lanes: readonly Lane[],
  ways: readonly (readonly Connection[])[],
  label: (group: GroupRef) => string,
  { place }: Frame,
): Markup[] {
  const marked = ways.flatMap((own, side) =>
    own.map((each) => ({ lane: each.from, shown: [each], look: SIDES[side] })),
  );
  const plain = lanes.map((lane) => ({ lane, shown: lane.connections, look: undefined }));
  const taken: { spot: Point; width: number; height: number }[] = [];
  return (marked.length > 0 ? marked : plain).flatMap(({ lane: { intersection, points }, shown, look }) => {
    const [start, next] = points.map(place);
    const groups = [...new Set(shown.map(({ group }) => group).filter(isSignal))];
    if (!start || !next || groups.length === 0) return [];
    const text = cut(groups.map((group) => label({ intersection, group })).join(" "), 10);
    const size = look ? 1.5 : 1;
    const [width, height] = [size * (text.length * LABEL.perCharacter + 4), size * LABEL.height];
    const isClear = ([x, y]: Point): boolean =>
      taken.every(
        (other) =>
          2 * Math.abs(other.spot[0] - x) >= width + other.width ||
          2 * Math.abs(other.spot[1] - y) >= height + other.height,
      );
    const spot = LABEL_STEPS.map((back) => along(start, next, size * back)).find(isClear);
    if (!spot) return [];
    taken.push({ spot, width, height });
    const [x, y] = [Math.round(spot[0]), Math.round(spot[1] + 7 * size)];
    return html`<text${look && html` class="${look}"`} x="${x}" y="${y}">${text}</text>`;
  });
}
