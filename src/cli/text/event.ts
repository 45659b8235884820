import { formatDuration } from "../../kit/values/duration.js";
import { formatSize } from "../../kit/values/numbers.js";
import { listSome } from "../../kit/values/text.js";
import type { StreamEvent } from "../../records/event.js";

/** Describes an event in a phrase. `label` can add names to the identifiers of TLCs. */
export function describeEvent(event: StreamEvent, label = (tlc: string): string => tlc): string {
  const listed = (tlcs: readonly string[]): string => listSome(tlcs.map((tlc) => label(tlc)));
  switch (event.event) {
    case "connected":
      return `connected to ${listed(event.tlcs)}`;
    case "disconnected":
      return `disconnected from ${listed(event.tlcs)}: ${event.reason}`;
    case "gap":
      return `gap of ${formatDuration(event.until - event.from)} for ${listed(event.tlcs)}: ${event.reason}`;
    case "behind":
      if (typeof event.clockStepMs === "number") {
        const step = formatDuration(Math.abs(event.clockStepMs));
        return event.clockStepMs > 0
          ? `clock stepped ${step} forward, or the machine slept`
          : `clock stepped ${step} back`;
      }
      if (event.stalledMs !== undefined)
        return `stood still for ${formatDuration(event.stalledMs)}, so messages from that time were read late`;
      return `behind by ${formatSize(event.bufferedBytes)}, so reading stops until it catches up`;
    case "scope": {
      const changes = Object.entries({ added: event.added, removed: event.removed }).filter(
        ([, tlcs]) => tlcs.length > 0,
      );
      return changes.map(([verb, tlcs]) => `${verb} ${listed(tlcs)}`).join("; ");
    }
    case "capture":
      return `capture, format version ${event.version}`;
    case "tick":
      return "still listening";
  }
}
