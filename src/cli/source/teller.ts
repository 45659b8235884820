import type { Notices } from "../../kit/terminal/notices.js";
import { formatDuration } from "../../kit/values/duration.js";
import { listSome } from "../../kit/values/text.js";
import type { StreamEvent } from "../../records/event.js";
import { describeEvent } from "../text/event.js";

// A reader that stays too slow fills the buffer again every few seconds.
const BEHIND_REPEAT_MS = 60_000;

/** Tells the events of a live run that a person or a journal should hear of, as they happen. */
export function teller(log: Notices, stopped: AbortSignal): (event: StreamEvent) => void {
  let toldBehindAt = Number.NEGATIVE_INFINITY;
  return (event) => {
    if (event.event === "gap" && stopped.aborted) {
      const length = formatDuration(event.until - event.from);
      log.warn(
        `The run ended while disconnected from ${listSome(event.tlcs)}, in a gap of ${length}: ${event.reason}.`,
      );
    } else if (stopped.aborted) {
      return;
    } else if (event.event === "gap") {
      log.warn(`A ${describeEvent(event)}.`);
    } else if (event.event === "scope") {
      log.note(`Following the registry: ${describeEvent(event)}.`);
    } else if (event.event === "behind" && event.clockStepMs !== undefined) {
      log.warn(`This machine's ${describeEvent(event)}.`);
    } else if (event.event === "behind" && performance.now() - toldBehindAt > BEHIND_REPEAT_MS) {
      toldBehindAt = performance.now();
      log.warn(`${event.stalledMs === undefined ? "The output is" : "This program"} ${describeEvent(event)}.`);
    } else {
      log.trace(`* ${describeEvent(event)}`);
    }
  };
}
