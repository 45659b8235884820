import { captureAt } from "../../formats/capture/line.js";
import type { MessageType } from "../../its/message-type.js";
import { type Batch, isRecord, timeOf } from "../../records/batch.js";
import { ConnectedTlcs } from "../../records/connected-tlcs.js";
import { isoTime, tickAt } from "../../records/event.js";
import type { PayloadRecord } from "../../records/record.js";

/** The header that tells the messages of one forwarder from those of others in the same stream. */
export const RUN_HEADER = "Tlex-Run";
export const TICK_MS = 2000;
export const CHECKPOINT_MS = 5 * 60_000;
/** A large intersection comes in several MAPEMs. */
export const MOST_MAPS_PER_TLC = 16;

/** An event that the forwarder adds. A `map` event holds the fields of a MAPEM's record. */
export interface Checkpoint {
  time: string;
  event: "capture" | "tick" | "map";
}

/**
 * Makes the events that let a reader start anywhere in a stream whose older messages have expired: a `tick` that says
 * the forwarder is alive, and every few minutes who is connected and with which maps.
 */
export class Checkpoints {
  readonly #connected = new ConnectedTlcs();
  /** By TLC and then by payload, oldest first. */
  readonly #maps = new Map<string, Map<string, object>>();
  #tickedAt: number | undefined;
  #statedAt: number | undefined;

  constructor(private readonly types: MessageType[] | undefined) {}

  /** The checkpoints that are due before a batch, which it then takes in. */
  before(batch: Batch): Checkpoint[] {
    const due = this.at((batch[0] && timeOf(batch[0])) ?? Date.now());
    for (const item of batch) {
      if (!isRecord(item)) this.#connected.apply(item);
      else if (item.type === "MAPEM") this.#keepMap(item);
    }
    return due;
  }

  at(time: number): Checkpoint[] {
    const isDue = (last: number | undefined, period: number): boolean =>
      last === undefined || Math.abs(time - last) >= period;
    if (!isDue(this.#tickedAt, TICK_MS)) return [];
    this.#tickedAt = time;
    if (!isDue(this.#statedAt, CHECKPOINT_MS)) return [{ ...tickAt(time), event: "tick" }];
    this.#statedAt = time;
    const tlcs = [...this.#connected.tlcs];
    const maps = tlcs.flatMap((tlc) => [...(this.#maps.get(tlc)?.values() ?? [])]);
    return [
      { ...captureAt(time, tlcs, this.types), event: "capture" },
      ...maps.map((map): Checkpoint => ({ time: isoTime(time), event: "map", ...map })),
    ];
  }

  /** Makes the next checkpoint a whole one, for a stream that has lost its messages. */
  restate(): void {
    this.#statedAt = undefined;
  }

  #keepMap({ tlc, payloadType, origin, published, sent, publisher, payload }: PayloadRecord): void {
    if (tlc === null || !this.#connected.tlcs.has(tlc)) return;
    const maps = this.#maps.get(tlc) ?? new Map<string, object>();
    const hex = payload.toString("hex");
    maps.delete(hex);
    const [oldest = hex] = maps.set(hex, { tlc, payloadType, origin, published, sent, publisher, payload: hex }).keys();
    if (maps.size > MOST_MAPS_PER_TLC) maps.delete(oldest);
    this.#maps.set(tlc, maps);
  }
}
