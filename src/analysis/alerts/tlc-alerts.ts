import { formatDuration } from "../../kit/values/duration.js";
import type { Finding } from "../analysis.js";
import type { Severity } from "../evidence.js";
import { DEFINITIONS, type Rule } from "../rules/index.js";
import type { Observer } from "../timeline/facts.js";
import { SILENCE_ALLOWANCE_MS } from "../timeline/limits.js";
import type { Silence } from "../timeline/silence.js";
import type { Tlc } from "../timeline/tlc.js";
import type { Closing } from "../watch.js";
import type { Alert } from "./alert.js";
import { Latch } from "./latch.js";

/** A fault must have been away for this long, while we heard the TLC, before its alert closes. */
const SETTLE_MS = 5000;
/** Several rules start with a warning that soon becomes an error. Waiting this long makes that one alert. */
const WARNING_WAIT_MS = 7000;
/** The longest that our connection can be dead before its keep-alive timeout tells us. */
const UNNOTICED_MS = 12_000;

const LASTING = new Set(DEFINITIONS.flatMap(({ name, closesAtOnce }) => (closesAtOnce ? name : [])));

export interface AlertRules {
  /** How long a fault must last before its alert opens. */
  forMs: number;
  leastSeverity: Severity;
  emit(alert: Alert): void;
}

/** The alerts of one TLC. Silence is taken from the timeline, so that it is exact; the other rules are asked each second. */
export class TlcAlerts implements Observer {
  readonly latches = new Map<Rule, Latch>();
  /** The end of each rule's latest occurrence when we last looked. */
  readonly #seenUntil = new Map<Rule, number>();

  constructor(
    private readonly tlc: Tlc,
    private readonly rules: AlertRules,
    private readonly judgesSilence: () => boolean,
  ) {}

  onSilence(silence: Silence): void {
    this.#raiseSilence(silence);
    if (silence.isOver) this.#endSilence(silence.until);
  }

  /** To be called after each record. Only a SPATEM ends a silence: a reconnect of ours does not. */
  received(time: number): void {
    if (this.latches.get("silent")?.since === undefined) return;
    this.tlc.catchUp();
    if (this.tlc.silence.lastHeard === time) this.#endSilence(time);
  }

  #endSilence(time: number): void {
    const latch = this.latches.get("silent");
    if (latch?.since === undefined) return;
    latch.clear(time, `SPATEMs again, after ${formatDuration(time - latch.since + this.tlc.staleAfter)}`);
    latch.settle(time);
  }

  onWatchEnd(time: number, closing: Closing): void {
    if (closing === "unselected") for (const latch of this.latches.values()) latch.close(time, "No longer watched");
  }

  /** Looks for a silence that still lasts. `aliveAt` is when the TLC's connection was last known to work. */
  checkSilence(now: number, aliveAt: number): void {
    const { tlc } = this;
    // A dead connection looks like a silence until we notice it, so only what lies before a sign of life counts.
    const silence = tlc.watch.isOn && tlc.silence.at(Math.min(now, Math.max(aliveAt, now - UNNOTICED_MS)));
    if (silence) this.#raiseSilence(silence);
  }

  /** Opens and closes the alerts of the other rules. After the end, nothing is waited for. */
  check(findings: readonly Finding[], now: number, hasEnded: boolean): void {
    const { tlc } = this;
    const active = findings.filter((finding) => finding.rule !== "silent" && this.#isActive(finding));
    for (const finding of active) this.#raise(finding, now, hasEnded);
    const lastHeard = tlc.silence.lastHeard ?? tlc.heardAt ?? 0;
    const isHeard = hasEnded || (tlc.watch.isOn && lastHeard >= (tlc.watch.since ?? 0));
    if (!isHeard || now - lastHeard > tlc.staleAfter) return;
    for (const [rule, latch] of this.latches) {
      if (rule !== "silent" && !active.some((finding) => finding.rule === rule)) latch.clear(now, "No longer found");
      latch.settle(now, hasEnded ? 0 : SETTLE_MS);
    }
  }

  /** A fault that came and went between two looks counts too. */
  #isActive({ rule, isOpen, evidence }: Finding): boolean {
    const isNew = evidence.last > (this.#seenUntil.get(rule) ?? Number.NEGATIVE_INFINITY);
    this.#seenUntil.set(rule, evidence.last);
    return isOpen || isNew;
  }

  #raise({ rule, severity, message, evidence }: Finding, now: number, hasEnded: boolean): void {
    const { forMs, leastSeverity } = this.rules;
    const latch = this.#latch(rule);
    const seenAt = this.tlc.watch.latest(now);
    latch.since ??= seenAt;
    // One broken prediction keeps its finding open for minutes, and yet has not lasted that long.
    const lasted = (LASTING.has(rule) ? seenAt : evidence.last) - latch.since;
    const isDue =
      severity === "error" || (leastSeverity === "warning" && (hasEnded || now - latch.since >= WARNING_WAIT_MS));
    if (latch.severity || (isDue && (forMs === 0 || lasted >= forMs))) latch.raise(now, severity, message);
  }

  #raiseSilence({ from, until }: Silence): void {
    if (!this.judgesSilence()) return;
    const latch = this.#latch("silent");
    const { staleAfter } = this.tlc;
    latch.since ??= from + staleAfter;
    const due = Math.max(latch.since + this.rules.forMs, from + staleAfter);
    if (until < due) return;
    const quietMs = due - latch.since + staleAfter - SILENCE_ALLOWANCE_MS;
    latch.raise(due, "error", `No SPATEM for ${formatDuration(quietMs)}`);
  }

  #latch(rule: Rule): Latch {
    const { tlc } = this;
    const latch =
      this.latches.get(rule) ?? new Latch(() => ({ tlc: tlc.id, name: tlc.name ?? null, rule }), this.rules.emit);
    this.latches.set(rule, latch);
    return latch;
  }
}
