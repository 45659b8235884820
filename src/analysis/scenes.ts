import type { IntersectionReferenceId } from "../its/message.js";
import type { Occurrence } from "./evidence.js";
import type { Observer } from "./timeline/facts.js";
import type { Intersection } from "./timeline/intersection.js";
import type { Moment } from "./timeline/moment.js";
import type { Phase } from "./timeline/phases.js";
import type { Tlc } from "./timeline/tlc.js";
import type { Span } from "./watch.js";

const BEFORE_MS = 30_000;
const AFTER_MS = 15_000;
/** An occurrence that lasts longer is shown around its end, where the phases are still at hand. */
const LONGEST_MS = 5 * 60_000;

/** What all signal groups of a TLC showed around an example. */
export interface Scene extends Span {
  groups: { intersection: IntersectionReferenceId; signalGroup: number; name: string; phases: Phase[] }[];
}

/** Gives examples their scene once it has played out, and before the groups forget its phases. */
export class Scenes implements Observer {
  #waiting: Occurrence[] = [];

  constructor(private readonly tlc: Tlc) {}

  want(example: Occurrence): void {
    this.#waiting.push(example);
  }

  onSpatem(_: Intersection, { time }: Moment): void {
    if (this.#waiting.length === 0) return;
    for (const example of this.#waiting) if (time > spanOf(example).until) example.scene = this.around(example);
    this.#waiting = this.#waiting.filter(({ scene }) => !scene);
  }

  around(example: Occurrence): Scene {
    const span = spanOf(example);
    const groups = this.tlc.groups.map((group) => ({
      intersection: group.intersection.id,
      signalGroup: group.id,
      name: group.name,
      phases: group.phasesIn(span),
    }));
    return { ...span, groups };
  }
}

function spanOf({ time, until = time }: Occurrence): Span {
  return { from: Math.max(time, until - LONGEST_MS) - BEFORE_MS, until: until + AFTER_MS };
}
