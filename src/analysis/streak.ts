import type { Occurrence } from "./evidence.js";

/** Joins faulty messages that follow each other into one occurrence, which counts them. */
export class Streak {
  #open: { time: number; until: number; count: number; worstMs: number | undefined } | undefined;

  /** `describe` words the occurrence from its size. */
  constructor(
    private readonly report: (occurrence: Occurrence | undefined) => void,
    private readonly describe: (worstMs: number) => Omit<Occurrence, "time">,
  ) {}

  get ongoing(): Occurrence | undefined {
    const open = this.#open;
    return open && { ...open, ...this.describe(open.worstMs ?? 0) };
  }

  extend(time: number, sizeMs?: number): void {
    this.#open ??= { time, until: time, count: 0, worstMs: sizeMs };
    this.#open.until = time;
    this.#open.count++;
    if (Math.abs(sizeMs ?? 0) > Math.abs(this.#open.worstMs ?? 0)) this.#open.worstMs = sizeMs;
  }

  end(): void {
    if (this.#open) this.report(this.ongoing);
    this.#open = undefined;
  }
}
