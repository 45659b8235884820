// A SPATEM as plain numbers in objects that are used again, because decoding each one to a tree is too slow.
import { PHASE_STATES } from "../../its/layouts/spatem.js";
import type { MovementEvent, Spatem } from "../../its/message.js";

/** Stands for an optional field that was not sent. */
export const ABSENT = -1;

const OVER_AN_HOUR = 36_000;
const HALF_AN_HOUR = 18_000;

/** A signal group with its first event. */
export class SpatGroup {
  id = 0;
  /** A digest of the name and the event's extensions. If it is new or `ABSENT`, read those from the decoded message. */
  words = ABSENT;
  state = 0;
  start = ABSENT;
  earliest = ABSENT;
  likely = ABSENT;
  latest = ABSENT;
  confidence = ABSENT;
  /** Whether one of its events has an earlier `minEndTime` than the event before it. */
  hasUnorderedEvents = false;

  setEvent({ eventState, timing }: MovementEvent): void {
    this.state = PHASE_STATES.indexOf(eventState);
    this.start = timing?.startTime ?? ABSENT;
    this.earliest = timing?.minEndTime ?? ABSENT;
    this.likely = timing?.likelyTime ?? ABSENT;
    this.latest = timing?.maxEndTime ?? ABSENT;
    this.confidence = timing?.confidence ?? ABSENT;
  }
}

export class SpatIntersection {
  region = ABSENT;
  id = 0;
  /** A digest of the name and the enabled lanes, used as that of a group is. */
  words = ABSENT;
  revision = 0;
  status = 0;
  minute = ABSENT;
  second = ABSENT;
  /** The bit at which `second` lies in the message, if that is known. */
  secondAt = ABSENT;
  groupCount = 0;
  readonly #groups: SpatGroup[] = [];

  group(index: number): SpatGroup {
    this.#groups[index] ??= new SpatGroup();
    return this.#groups[index];
  }
}

export class Spat {
  minute = ABSENT;
  intersectionCount = 0;
  readonly #intersections: SpatIntersection[] = [];

  intersection(index: number): SpatIntersection {
    this.#intersections[index] ??= new SpatIntersection();
    return this.#intersections[index];
  }

  /** Takes its numbers from a message that the general decoder has read. */
  set({ spat }: Spatem): void {
    this.minute = spat.timeStamp ?? ABSENT;
    this.intersectionCount = spat.intersections.length;
    for (const [index, { id, revision, status, moy, timeStamp, states }] of spat.intersections.entries()) {
      const into = this.intersection(index);
      into.region = id.region ?? ABSENT;
      into.id = id.id;
      into.words = ABSENT;
      into.revision = revision;
      into.status = Number.parseInt(status, 16);
      into.minute = moy ?? ABSENT;
      into.second = timeStamp ?? ABSENT;
      into.secondAt = ABSENT;
      into.groupCount = states.length;
      for (const [place, movement] of states.entries()) {
        const group = into.group(place);
        group.id = movement.signalGroup;
        group.words = ABSENT;
        const events = movement["state-time-speed"];
        const ends = events.map(({ timing }) => timing?.minEndTime ?? ABSENT);
        group.setEvent(events[0] ?? { eventState: "unavailable" });
        group.hasUnorderedEvents = ends.some((end, at) => endsBefore(end, ends[at - 1] ?? ABSENT));
      }
    }
  }
}

/** Whether one time mark lies more than a tenth before another. Marks start again each hour, and may be unknown. */
export function endsBefore(mark: number, other: number): boolean {
  if (mark === ABSENT || other === ABSENT || mark >= OVER_AN_HOUR || other >= OVER_AN_HOUR) return false;
  const tenths = (other - mark + OVER_AN_HOUR) % OVER_AN_HOUR;
  return tenths > 1 && tenths < HALF_AN_HOUR;
}
