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
 * Makes the events that a reader of a long-running stream needs: a `tick` while nothing else is published, and every few
 * minutes which TLCs are connected and their MAPEMs, because the messages that first told so will expire.
 */
export class Checkpoints {
  readonly #connected = new ConnectedTlcs();
  /** By TLC and then by payload, oldest first. */
  readonly #maps = new Map<string, Map<string, object>>();
  #publishedAt: number | undefined;
  #statedAt: number | undefined;

  constructor(private readonly types: MessageType[] | undefined) {}

  /** Takes in a batch, and returns the checkpoints that must be published before it. */
  before(batch: Batch): Checkpoint[] {
    const time = (batch[0] && timeOf(batch[0])) ?? Date.now();
    this.#publishedAt = time;
    const due = this.#stateAt(time);
    for (const item of batch) {
      if (!isRecord(item)) this.#connected.apply(item);
      else if (item.type === "MAPEM") this.#keepMap(item);
    }
    return due;
  }

  /** The checkpoints that are due at a time when there is nothing else to publish. */
  at(time: number): Checkpoint[] {
    if (Math.abs(time - (this.#publishedAt ?? 0)) < TICK_MS) return [];
    this.#publishedAt = time;
    return [...this.#stateAt(time), { ...tickAt(time), event: "tick" }];
  }

  /** Makes the TLCs and their MAPEMs due at once, for a stream that has lost its messages. */
  restate(): void {
    this.#statedAt = Number.NEGATIVE_INFINITY;
  }

  #stateAt(time: number): Checkpoint[] {
    this.#statedAt ??= time;
    if (Math.abs(time - this.#statedAt) < CHECKPOINT_MS) return [];
    this.#statedAt = time;
    const tlcs = [...this.#connected.tlcs];
    const maps = tlcs.flatMap((tlc) => [...(this.#maps.get(tlc)?.values() ?? [])]);
    return [
      { ...captureAt(time, tlcs, this.types), event: "capture" },
      ...maps.map((map): Checkpoint => ({ time: isoTime(time), event: "map", ...map })),
    ];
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
