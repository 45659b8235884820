import type { Publication } from "./publication.js";
import { Simulation, type SimulationOptions } from "./simulation/simulation.js";

const TICK_MS = 10;
/** After a stall, a sleep or a clock step, messages older than this are left out, so that they do not come as a flood. */
const MAX_CATCH_UP_MS = 1_000;
/** The controllers connected, and published their MAPEMs, this long before the sandbox started. */
const UPTIME_MS = 17 * 60_000;

/** Runs the simulation on the wall clock. */
export class Driver {
  readonly #simulation: Simulation;
  readonly #retired = new Set<string>();
  #timer?: NodeJS.Timeout;

  constructor(options: Omit<SimulationOptions, "start">) {
    this.#simulation = new Simulation({ ...options, start: Date.now() - UPTIME_MS });
  }

  start(isWanted: (tlc: string) => boolean, publish: (publication: Publication) => void): void {
    const speaks = (tlc: string): boolean => isWanted(tlc) && !this.#retired.has(tlc);
    let last = Date.now();
    this.#simulation.skipTo(last);
    this.#timer = setInterval(() => {
      const now = Date.now();
      if (Math.abs(now - last) > MAX_CATCH_UP_MS) this.#simulation.skipTo(now);
      last = now;
      for (const publication of this.#simulation.advance(now, speaks)) publish(publication);
    }, TICK_MS);
  }

  stop(): void {
    clearInterval(this.#timer);
  }

  mapOf(tlc: string): Publication | undefined {
    return this.#retired.has(tlc) ? undefined : this.#simulation.mapOf(tlc);
  }

  /** Ends the simulation of a TLC for good. */
  retire(tlc: string): void {
    this.#retired.add(tlc);
  }
}
