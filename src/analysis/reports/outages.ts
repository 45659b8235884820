import type { Observer } from "../timeline/facts.js";
import type { Intersection } from "../timeline/intersection.js";
import type { Tlc } from "../timeline/tlc.js";
import { STATUS_WORDS } from "../words.js";
import type { Period } from "./bins.js";

const SILENT = "no SPaT";
const UNAVAILABLE = "all signal groups unavailable";

/** An unbroken time in which a TLC was down. */
export interface Outage extends Period {
  /** How it began. */
  cause: "silent" | "controller-fault" | "disconnected" | "never-connected";
  reason: string | null;
  /** Whether it had not ended when the watch or the period did. */
  isOngoing: boolean;
}

interface Trouble extends Period {
  cause: Outage["cause"];
  reasons: Set<string>;
}

/** Finds when a TLC was watched and when it was down. A fault and a silence that follow each other are one outage. */
export function findOutages(tlc: Tlc, tell: { watched(period: Period): void; down(outage: Outage): void }): Observer {
  let since: number | undefined;
  /** Whether the present watch brought a SPATEM or a silence. A watch too short for either does not count. */
  let hasEvidence = false;
  let fault: { from: number; reasons: Set<string> } | undefined;
  /** The latest outage, held back because more trouble may follow on from it. */
  let held: Trouble | undefined;

  function release(watchEnd = Number.POSITIVE_INFINITY): void {
    if (!held) return;
    const { from, cause, reasons } = held;
    const until = Math.min(held.until, watchEnd);
    if (until > from) tell.down({ from, until, cause, reason: [...reasons].join(", "), isOngoing: until === watchEnd });
    held = undefined;
  }

  function add(trouble: Trouble): void {
    if (held && trouble.from > held.until) release();
    held ??= trouble;
    held.until = Math.max(held.until, trouble.until);
    for (const reason of trouble.reasons) held.reasons.add(reason);
  }

  function endFault(until: number): void {
    if (!fault) return;
    const { from, reasons } = fault;
    fault = undefined;
    // With a normal status, a moment of `unavailable` is a controller starting or stopping.
    const isPassing = reasons.size === 1 && reasons.has(UNAVAILABLE) && until - from <= tlc.staleAfter;
    if (!isPassing) add({ from, until, cause: "controller-fault", reasons });
  }

  return {
    onWatchStart(time) {
      since = time;
      hasEvidence = false;
    },
    onSilence({ from, until }) {
      hasEvidence = true;
      endFault(from);
      add({ from, until, cause: "silent", reasons: new Set([SILENT]) });
    },
    onSpatem(intersection, { time }) {
      if (since === undefined) return;
      hasEvidence = true;
      if (isDown(intersection)) {
        fault ??= { from: Math.max(time, since), reasons: new Set() };
        for (const bit of intersection.faults) fault.reasons.add(STATUS_WORDS[bit]);
        if (intersection.faults.length === 0) fault.reasons.add(UNAVAILABLE);
      } else if (fault) {
        const isStillDown = (other: Intersection): boolean =>
          isDown(other) && time - (other.last?.time ?? 0) <= tlc.staleAfter;
        if (!tlc.intersections.some(isStillDown)) endFault(time);
      }
    },
    onWatchEnd(until) {
      endFault(until);
      release(until);
      if (since !== undefined && hasEvidence) tell.watched({ from: since, until });
      since = undefined;
    },
  };
}

/** Dutch controllers report a fatal fault by making every group unavailable, which a planned standby also does. */
function isDown({ faults, isUnavailable, status }: Intersection): boolean {
  return faults.length > 0 || (isUnavailable && !status.includes("standbyOperation"));
}
