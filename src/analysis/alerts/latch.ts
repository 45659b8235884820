import { formatDuration } from "../../kit/values/duration.js";
import { isoTime } from "../../records/event.js";
import type { Severity } from "../evidence.js";
import type { Alert } from "./alert.js";

const MINUTE_MS = 60_000;

/**
 * An alert is flapping if it opens `opens` times within `withinMs`. It then stays open until its fault has been gone
 * for `holdMs`.
 */
const FLAPPING = [
  { opens: 5, withinMs: 60 * MINUTE_MS, holdMs: 30 * MINUTE_MS },
  { opens: 3, withinMs: 2 * MINUTE_MS, holdMs: 5 * MINUTE_MS },
];
const MOST_OPENS = Math.max(...FLAPPING.map(({ opens }) => opens));

export type Subject = Pick<Alert, "tlc" | "name" | "rule">;

/**
 * The state of one alert. It emits when the fault starts and ends, and turns a fault that keeps coming back into one
 * long alert.
 */
export class Latch {
  /** Set while the alert is open. */
  severity: Severity | undefined;
  /** When the alert would have opened without `--for`. */
  since: number | undefined;
  #opens: number[] = [];
  #holdMs = 0;
  #cleared: { time: number; message: string } | undefined;

  constructor(
    private readonly subject: () => Subject,
    private readonly emit: (alert: Alert) => void,
  ) {}

  /**
   * Notes that the fault is present. An alert that is already open is emitted again only if a warning becomes an error.
   */
  raise(time: number, severity: Severity, message: string): void {
    this.#cleared = undefined;
    if (this.severity === "error" || this.severity === severity) return;
    if (!this.severity) {
      this.#opens = [...this.#opens, time].slice(-MOST_OPENS);
      const isFlapping = FLAPPING.find(
        ({ opens, withinMs }) => time - (this.#opens.at(-opens) ?? -Infinity) <= withinMs,
      );
      this.#holdMs = isFlapping?.holdMs ?? 0;
    }
    this.severity = severity;
    const remark = `. It keeps coming back, so this stays open until it has been away for ${formatDuration(this.#holdMs)}`;
    this.#tell(time, "opened", severity, this.#holdMs > 0 ? message + remark : message);
  }

  /** Notes that the fault is gone. The alert closes later, when `settle` finds that the fault has stayed away. */
  clear(time: number, message: string): void {
    this.since = undefined;
    if (this.severity) this.#cleared ??= { time, message };
  }

  settle(now: number, leastMs = 0): void {
    const cleared = this.#cleared;
    if (!cleared || now - cleared.time < Math.max(leastMs, this.#holdMs)) return;
    if (this.#holdMs > 0) this.close(cleared.time + this.#holdMs, `Not seen again for ${formatDuration(this.#holdMs)}`);
    else this.close(cleared.time, cleared.message);
  }

  close(time: number, message: string): void {
    if (this.severity) this.#tell(time, "closed", this.severity, message);
    this.severity = undefined;
    this.since = undefined;
    this.#cleared = undefined;
  }

  #tell(time: number, alert: Alert["alert"], severity: Severity, message: string): void {
    this.emit({ time: isoTime(time), alert, ...this.subject(), severity, message });
  }
}
