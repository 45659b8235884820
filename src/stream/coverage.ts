import { isoTime, LONGEST_UNBROKEN_MS, type StreamEvent } from "../records/event.js";

/** Emits the events about a channel's TLCs, and remembers which TLCs those have named and whether they are in a gap. */
export class Coverage {
  #gap: { from: number; reason: string } | undefined;

  constructor(
    public tlcs: readonly string[],
    private readonly emit: (event: StreamEvent) => void,
  ) {}

  /** Why the TLCs are in a gap, if they are. */
  get gapReason(): string | undefined {
    return this.#gap?.reason;
  }

  connected(time: number, tlcs: readonly string[], session: string): void {
    this.closeGap(time);
    this.changeTo(tlcs);
    this.emit({ time: isoTime(time), event: "connected", tlcs: [...tlcs], session });
  }

  /** With `missingFrom`, a gap starts at that time. */
  disconnected(reason: string, missingFrom?: number): void {
    this.emit({ time: isoTime(Date.now()), event: "disconnected", tlcs: [...this.tlcs], reason });
    if (missingFrom !== undefined) this.#gap = { from: missingFrom, reason };
  }

  /** Starts a gap for TLCs that should have been connected by now and never were. */
  refused(reason: string): void {
    if (this.tlcs.length > 0 && !this.#gap) this.disconnected(reason, Date.now());
  }

  changeTo(tlcs: readonly string[]): void {
    const added = tlcs.filter((tlc) => !this.tlcs.includes(tlc));
    const removed = this.tlcs.filter((tlc) => !tlcs.includes(tlc));
    this.tlcs = tlcs;
    if (added.length + removed.length > 0) this.emit({ time: isoTime(Date.now()), event: "scope", added, removed });
  }

  closeGap(until: number): void {
    if (!this.#gap) return;
    // The clock may have stepped back since the gap started.
    const from = Math.min(this.#gap.from, until);
    const { reason } = this.#gap;
    this.#gap = undefined;
    this.emit({ time: isoTime(until), event: "gap", tlcs: [...this.tlcs], from, until, reason });
  }

  /** Takes over the TLCs of another coverage if both gaps began at about the same time. Returns whether it did. */
  join(other: Coverage): boolean {
    if (!this.#gap || !other.#gap || Math.abs(this.#gap.from - other.#gap.from) > LONGEST_UNBROKEN_MS) return false;
    this.#gap.from = Math.min(this.#gap.from, other.#gap.from);
    this.tlcs = [...this.tlcs, ...other.tlcs];
    other.tlcs = [];
    other.#gap = undefined;
    return true;
  }

  /** Moves refused TLCs to a coverage of their own, where their gap goes on for that reason. */
  split(tlcs: readonly string[], reason: string): Coverage {
    const moved = new Coverage(
      this.tlcs.filter((tlc) => tlcs.includes(tlc)),
      this.emit,
    );
    this.tlcs = this.tlcs.filter((tlc) => !tlcs.includes(tlc));
    if (this.#gap && moved.tlcs.length > 0) moved.#gap = { from: this.#gap.from, reason };
    if (this.tlcs.length === 0) this.#gap = undefined;
    moved.refused(reason);
    return moved;
  }
}
