import type { Intersection } from "../../analysis/intersection.js";
import type { Lane, Point } from "../../analysis/lanes.js";
import type { IntersectionMap } from "../../analysis/topology.js";
import { cut } from "../../kit/output/width.js";
import { html, type Markup } from "./markup.js";

const SIZE = 800;
/** Metres of each approach that are shown beyond the outermost stop line. */
const MARGIN = 24;
const LANE_METRES = 2.6;
const LABEL_ROOM = { x: 30, y: 22 };

type Place = (point: Point) => Point;

/** An intersection from above, north up: its lanes, how they connect, and the signal group at each stop line. */
export function lanePlan(map: IntersectionMap, signals: Intersection | undefined): Markup {
  const lanes = [...map.lanes.values()].filter(({ points }) => points.length > 1);
  if (lanes.length === 0) return html`<p class="none">Its MAPEM has no lane that can be drawn.</p>`;
  const { place, scale } = frame(lanes);
  const stroke = (points: readonly Point[]): string => `M${points.map((point) => place(point).join(" ")).join(" ")}`;

  const paths = new Map<string, string>();
  for (const lane of lanes) {
    const look = lane.kind === "vehicle" ? (lane.isIngress ? "in" : "out") : lane.kind;
    paths.set(look, (paths.get(look) ?? "") + stroke(lane.points));
  }
  const turns = lanes.flatMap((from) =>
    from.connections.map(({ lane }) => turn(from, lane === undefined ? undefined : map.lanes.get(lane), place)),
  );
  const ruler = [1000, 500, 200, 100, 50, 20, 10].find((metres) => metres * scale <= SIZE / 4) ?? 5;

  return html`<svg class="plan" viewBox="0 0 ${SIZE} ${SIZE}" role="img" aria-label="Lanes">
    <g stroke-width="${Math.max(2, Math.round(LANE_METRES * scale))}">
      ${[...paths].map(([look, path]) => html`<path class="${look}" d="${path}"/>`)}
    </g>
    <path class="turn" d="${turns}"/>
    ${labels(lanes, signals, place)}
    <path class="ruler" d="M20 ${SIZE - 28}v8h${Math.round(ruler * scale)}v-8"/>
    <text x="${20 + Math.round((ruler * scale) / 2)}" y="${SIZE - 32}">${ruler} m</text>
    <text x="${SIZE - 36}" y="36">↑ N</text>
  </svg>`;
}

/** Approaches run for hundreds of metres, so the stop lines decide what is in view. */
function frame(lanes: readonly Lane[]): { place: Place; scale: number } {
  const starts = lanes.flatMap(({ points }) => points.slice(0, 1));
  const extent = (axis: 0 | 1): [middle: number, size: number] => {
    const values = starts.map((point) => point[axis]);
    const [least, most] = [Math.min(...values), Math.max(...values)];
    return [(least + most) / 2, most - least];
  };
  const [[x0, width], [y0, height]] = [extent(0), extent(1)];
  const scale = SIZE / (Math.max(width, height) + 2 * MARGIN);
  return {
    scale,
    place: ([x, y]) => [Math.round(SIZE / 2 + (x - x0) * scale), Math.round(SIZE / 2 - (y - y0) * scale)],
  };
}

/** A curve that leaves one lane and joins the other in line with each. People on foot go straight. */
function turn(from: Lane, to: Lane | undefined, place: Place): string {
  const [[start, behind], [end, beyond] = []] = [from.points, to?.points];
  if (!start || !behind || !end || !beyond) return "";
  if (from.kind === "foot") return `M${[start, end].flatMap(place).join(" ")}`;
  const reach = Math.hypot(end[0] - start[0], end[1] - start[1]) / 2.5;
  const bends = [along(start, behind, -reach), along(end, beyond, -reach), end];
  return `M${place(start).join(" ")}C${bends.flatMap(place).join(" ")}`;
}

/** A label steps back along its lane until it is clear of those before it. */
function labels(lanes: readonly Lane[], signals: Intersection | undefined, place: Place): Markup[] {
  const taken: Point[] = [];
  const isClear = ([x, y]: Point): boolean =>
    taken.every((other) => Math.abs(other[0] - x) >= LABEL_ROOM.x || Math.abs(other[1] - y) >= LABEL_ROOM.y);
  return lanes.flatMap(({ points: [start, next], connections }) => {
    const groups = new Set(connections.flatMap(({ group }) => group ?? []));
    if (!start || !next || groups.size === 0) return [];
    const spot = [14, 46, 78].map((back) => along(place(start), place(next), back)).find(isClear);
    if (!spot) return [];
    taken.push(spot);
    const names = [...groups].map((id) => signals?.groups.get(id)?.name ?? `#${id}`);
    return html`<text x="${Math.round(spot[0])}" y="${Math.round(spot[1]) + 7}">${cut(names.join(" "), 10)}</text>`;
  });
}

function along([x, y]: Point, towards: Point, distance: number): Point {
  const share = distance / (Math.hypot(towards[0] - x, towards[1] - y) || 1);
  return [x + (towards[0] - x) * share, y + (towards[1] - y) * share];
}
