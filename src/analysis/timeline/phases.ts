import { PHASE_STATES } from "../../its/layouts/spatem.js";
import type { MovementPhaseState } from "../../its/message.js";
import type { Span } from "../watch.js";

const MOST_PHASES = 48;
const STATE_RADIX = 16;

/** A state, and from when until when we heard of it. */
export interface Phase extends Span {
  state: MovementPhaseState;
}

/** The latest ended states of one signal group. The country has 25,000 groups, so each state takes just two numbers. */
export class Phases {
  /** For each: its start, and then its length and state together. */
  readonly #ring: number[] = [];
  #count = 0;

  add(state: MovementPhaseState, from: number, until: number): void {
    const at = 2 * (this.#count++ % MOST_PHASES);
    this.#ring[at] = from;
    this.#ring[at + 1] = Math.max(0, Math.round(until - from)) * STATE_RADIX + PHASE_STATES.indexOf(state);
  }

  /** Those that lasted until `since` or later, oldest first. */
  list(since: number): Phase[] {
    const phases: Phase[] = [];
    for (let index = Math.max(0, this.#count - MOST_PHASES); index < this.#count; index++) {
      const at = 2 * (index % MOST_PHASES);
      const [from, packed] = [this.#ring[at] ?? 0, this.#ring[at + 1] ?? 0];
      const until = from + Math.floor(packed / STATE_RADIX);
      if (until >= since) phases.push({ state: PHASE_STATES[packed % STATE_RADIX] ?? "unavailable", from, until });
    }
    return phases;
  }
}
