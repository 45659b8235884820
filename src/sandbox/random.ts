import { createHash } from "node:crypto";
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { xoroshiro128plusFromState } from "pure-rand/generator/xoroshiro128plus";
import type { RandomGenerator } from "pure-rand/types/RandomGenerator";

export const DEFAULT_SEED = 1;

/** Seeded random numbers. Each purpose has its own sequence, so that drawing for one never changes another. */
export class Random {
  readonly #generator: RandomGenerator;

  constructor(seed: number, purpose: string) {
    const digest = createHash("sha256").update(`${seed} ${purpose}`).digest();
    this.#generator = xoroshiro128plusFromState([0, 4, 8, 12].map((offset) => digest.readInt32BE(offset)));
  }

  /** Both bounds are included. */
  int(min: number, max: number): number {
    return uniformInt(this.#generator, min, max);
  }

  chance(probability: number): boolean {
    return uniformFloat64(this.#generator) < probability;
  }

  pick<T>(items: readonly T[]): T {
    const item = items[this.int(0, items.length - 1)];
    if (item === undefined) throw new RangeError("there is nothing to pick from");
    return item;
  }

  /** 43 characters, as the service's tokens have. */
  token(): string {
    return this.#bytes(32).toString("base64url");
  }

  uuid(): string {
    const digits = this.#bytes(15).toString("hex");
    return digits.replace(/(.{8})(.{4})(.{3})(.{3})(.{12})/, `$1-$2-4$3-${this.pick([..."89ab"])}$4-$5`);
  }

  #bytes(length: number): Buffer {
    return Buffer.from(Array.from({ length }, () => this.int(0, 0xff)));
  }
}
