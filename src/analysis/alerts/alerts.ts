import { type Item, isRecord, timeOf } from "../../records/batch.js";
import type { Analysis } from "../analysis.js";
import type { Tlc } from "../timeline/tlc.js";
import { type Alert, CONNECTION_LOST } from "./alert.js";
import { ConnectionAlert } from "./connection.js";
import { Latch } from "./latch.js";
import { type AlertRules, TlcAlerts } from "./tlc-alerts.js";

const CHECK_MS = 1000;
const MOST_TLCS_PER_SESSION = 100;

export interface AlertOptions extends Omit<AlertRules, "emit"> {
  /** When anything, even a keep-alive, was last read on the connection that carries a TLC. Only a live source knows. */
  aliveAt?(tlc: string): number | undefined;
  /** With `--follow`: why the recorder is not writing, or `undefined` while it is. */
  trouble?(): string | undefined;
}

/** Feeds an analysis, and turns its findings into alerts that open and close. It has no clock of its own. */
export class Alerts {
  readonly #due: Alert[] = [];
  readonly #rules: AlertRules;
  readonly #tlcs = new Map<Tlc, TlcAlerts>();
  readonly #own: Latch;
  readonly #connection: ConnectionAlert;
  /** A record of any TLC in a session shows that the session's connection worked. */
  readonly #sessions = new Map<string | null, { aliveAt: number }>();
  #checkedAt = Number.NEGATIVE_INFINITY;

  constructor(
    private readonly analysis: Analysis,
    private readonly options: AlertOptions,
  ) {
    analysis.mayLag = true;
    this.#rules = { ...options, emit: (alert) => this.#due.push(alert) };
    this.#own = new Latch(() => ({ tlc: null, name: null, rule: CONNECTION_LOST }), this.#rules.emit);
    this.#connection = new ConnectionAlert(this.#own, options.forMs);
  }

  add(item: Item): void {
    const { analysis } = this;
    analysis.add(item);
    if (analysis.tlcs.size > this.#tlcs.size) this.#adopt();
    const time = timeOf(item);
    if (time === undefined) return;
    if (isRecord(item)) {
      const session = this.#sessions.get(item.tlc);
      if (session) session.aliveAt = time;
      const tlc = item.tlc === null ? undefined : analysis.tlcs.get(item.tlc);
      if (tlc) this.#tlcs.get(tlc)?.received(time);
    } else {
      this.#connection.add(item, time);
      if (item.event === "connected" || item.event === "capture") this.#noteSession(item.tlcs, time);
      if (item.event === "connected") this.#connection.check(time, this.options.trouble?.());
    }
    if (Math.abs(time - this.#checkedAt) >= CHECK_MS) this.check(time);
  }

  /** Opens and closes the alerts that are due at `now`. A live run also calls this while no records come in. */
  check(now: number, hasEnded = false): void {
    this.#checkedAt = now;
    this.analysis.catchUp();
    this.#connection.check(now, this.options.trouble?.());
    for (const [tlc, alerts] of this.#tlcs) {
      const aliveAt = Math.max(this.options.aliveAt?.(tlc.id) ?? 0, this.#sessions.get(tlc.id)?.aliveAt ?? 0);
      // In a packet capture or a log export, only the TLC's next message shows whether a pause was its silence.
      if (!this.analysis.listening.isForeign) alerts.checkSilence(now, aliveAt);
      alerts.check(this.analysis.findings(tlc, now), now, hasEnded);
    }
  }

  /** Ends the analysis. The alerts of faults that have not ended stay open. */
  finish(): void {
    this.analysis.finish();
    if (this.analysis.now !== undefined) this.check(this.analysis.now, true);
  }

  /** Returns the alerts since the last call, oldest first. */
  take(): Alert[] {
    return this.#due.splice(0).sort((a, b) => Date.parse(a.time) - Date.parse(b.time));
  }

  /** The alerts that are open now. */
  open(): Pick<Alert, "tlc" | "rule" | "severity">[] {
    const own = this.#own.severity ? [{ tlc: null, rule: CONNECTION_LOST, severity: this.#own.severity } as const] : [];
    const theirs = [...this.#tlcs].flatMap(([{ id }, { latches }]) =>
      [...latches].flatMap(([rule, { severity }]) => (severity ? { tlc: id, rule, severity } : [])),
    );
    return [...own, ...theirs];
  }

  #adopt(): void {
    const { analysis } = this;
    for (const tlc of analysis.tlcs.values()) {
      if (this.#tlcs.has(tlc)) continue;
      // A sender in a packet capture may be a vehicle, which owes us no SPATEM.
      const owesSpatems = (): boolean => !analysis.listening.isForeign || tlc.silence.lastHeard !== undefined;
      const alerts = new TlcAlerts(tlc, this.#rules, () => analysis.applies("silent", tlc) && owesSpatems());
      this.#tlcs.set(tlc, alerts);
      tlc.observe(alerts);
    }
  }

  /**
   * Notes which TLCs share a session. A `capture` event lists the TLCs of all sessions, so a list too long for one
   * session is ignored.
   */
  #noteSession(tlcs: readonly string[], time: number): void {
    const session = { aliveAt: time };
    if (tlcs.length <= MOST_TLCS_PER_SESSION) for (const tlc of tlcs) this.#sessions.set(tlc, session);
  }
}
