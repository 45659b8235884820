// The facts that the timeline tells about one TLC. Every `time`, `from` and `until` is UTC milliseconds of receipt.
import type { MessageType } from "../../its/message.js";
import type { TlcMap } from "../../map/tlc-map.js";
import type { Closing, Opening } from "../watch.js";
import type { Announcement } from "./announcement.js";
import type { Intersection } from "./intersection.js";
import type { Moment } from "./moment.js";
import type { PriorityRequest } from "./request.js";
import type { SignalGroup } from "./signal-group.js";
import type { Silence } from "./silence.js";
import type { State } from "./state.js";

/** How a SPATEM can list a signal group wrongly. Number 0 means "unknown", and 255 a movement that is always green. */
export type Misuse = "twice" | "unorderedEvents" | "zero" | "notGreen";

/** Rules and reports implement the hooks that they need. They may keep any object that a hook is given. */
export interface Observer {
  onWatchStart?(time: number, opening: Opening): void;
  /** The open silence and all states have ended just before. After a lost connection this comes with the `gap`. */
  onWatchEnd?(time: number, closing: Closing): void;
  /** A stretch of the watch with no SPATEM has ended, and was longer than the silence limit. */
  onSilence?(silence: Silence): void;
  /** The status bits, `isRegular` or `isUnavailable` changed, or this is the first SPATEM after a break. */
  onStatus?(intersection: Intersection, moment: Moment): void;
  onStateStart?(state: State): void;
  /** There is no `next` if we did not see the change: see `state.ending`. */
  onStateEnd?(state: State, next: State | undefined): void;
  /** Comes after each `onStateStart`, and whenever a mark, the confidence, the reason or `binds` changes. */
  onAnnouncement?(state: State, announcement: Announcement, previous: Announcement | undefined): void;
  /** Comes for each intersection of each SPATEM, after its other facts. Resent and overtaken ones are left out. */
  onSpatem?(intersection: Intersection, moment: Moment): void;
  /** Comes for each SPATEM that lists a signal group wrongly. */
  onMisuse?(group: SignalGroup, misuse: Misuse, moment: Moment): void;
  /** A MAPEM brought something new. A resent one counts too. */
  onMap?(map: TlcMap, previous: TlcMap, time: number): void;
  /** The first answer to a request came. */
  onAnswer?(request: PriorityRequest, time: number): void;
  /** A request's story is complete: it is over and its announced arrival has passed, or the input has ended. */
  onRequestEnd?(request: PriorityRequest): void;
  /** A SPATEM or SSEM took this long to reach us. */
  onLatency?(latencyMs: number, time: number): void;
  /** A SPATEM's or SSEM's own time is this far ahead of its publication. */
  onClockOffset?(offsetMs: number, time: number): void;
  onUndecodable?(type: MessageType, reason: string, time: number): void;
  /** The input has ended. This is the last fact. */
  onFinish?(): void;
}

type Hook = (first?: unknown, second?: unknown, third?: unknown) => void;

const HOOKS = Object.keys({
  onWatchStart: true,
  onWatchEnd: true,
  onSilence: true,
  onStatus: true,
  onStateStart: true,
  onStateEnd: true,
  onAnnouncement: true,
  onSpatem: true,
  onMisuse: true,
  onMap: true,
  onAnswer: true,
  onRequestEnd: true,
  onLatency: true,
  onClockOffset: true,
  onUndecodable: true,
  onFinish: true,
} satisfies Record<keyof Observer, true>) as (keyof Observer)[];

/** An observer that passes each fact on to those that are added with `subscribe`. */
export function createFacts(): Observer {
  return Object.fromEntries(HOOKS.map((name) => [name, undefined]));
}

export function subscribe(facts: Observer, observer: Observer): void {
  const hooks = facts as Record<keyof Observer, Hook | undefined>;
  for (const name of HOOKS) {
    const [earlier, added] = [hooks[name], observer[name] as Hook | undefined];
    if (!added) continue;
    hooks[name] = (first, second, third) => {
      earlier?.(first, second, third);
      added.call(observer, first, second, third);
    };
  }
}
