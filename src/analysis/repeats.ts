import { encodeMessage, type IntersectionState, type Spatem } from "../its/message.js";
import type { PayloadRecord } from "../records/record.js";

const MINUTE_MS = 60_000;
const STAMP_BITS = 16;
/** Sixteen bits lie within three bytes, wherever they start. */
const WINDOW_BYTES = 3;
const MOST_HEADS = 1000;

/** By the shape of all that precedes it. */
const stampOffsets = new Map<string, number>();

/**
 * Recognises a SPATEM that differs from the last decoded one in its `timeStamp` alone. Most of a stream of ten a
 * second does, and comparing its bytes costs a small part of decoding them.
 */
export class Repeats {
  #bytes: Buffer | undefined;
  #stampOffset = 0;
  #stamp = 0;
  #minuteStart = 0;

  /** `time` is that of the message's first intersection. One with several is not followed. */
  remember(record: PayloadRecord, message: Spatem, time: number | undefined): void {
    const [state, other] = message.spat.intersections;
    this.forget();
    if (state?.timeStamp === undefined || other || time === undefined) return;
    this.#bytes = Buffer.from(record.payload);
    this.#stampOffset = stampOffsetOf(message, state);
    this.#stamp = state.timeStamp;
    this.#minuteStart = time - state.timeStamp;
  }

  forget(): void {
    this.#bytes = undefined;
  }

  /** The record's own time, if it is a repeat. */
  timeOf({ bytes, start, size }: PayloadRecord): number | undefined {
    const known = this.#bytes;
    if (known?.length !== size) return undefined;
    const first = this.#stampOffset >>> 3;
    for (let index = 0; index < size; index++) {
      if (index === first) index += WINDOW_BYTES - 1;
      else if (bytes[start + index] !== known[index]) return undefined;
    }
    const shift = 8 * WINDOW_BYTES - STAMP_BITS - (this.#stampOffset & 7);
    const window = bytes.readUIntBE(start + first, WINDOW_BYTES);
    const stamp = (window >>> shift) & 0xffff;
    const othersDiffer = (window ^ known.readUIntBE(first, WINDOW_BYTES)) & ~(0xffff << shift);
    // In a message that names no minute, a lower stamp is in the next one.
    return othersDiffer || stamp >= MINUTE_MS || stamp < this.#stamp ? undefined : this.#minuteStart + stamp;
  }
}

/** The bit at which `timeStamp` starts. The encoder shows it, so that the layout is stated in one place only. */
function stampOffsetOf({ header, spat }: Spatem, { name, id, moy }: IntersectionState): number {
  const lacks = [spat.timeStamp, id.region, moy].map((field) => field === undefined);
  const head = `${spat.name?.length} ${name?.length} ${lacks}`;
  const known = stampOffsets.get(head);
  if (known !== undefined) return known;

  const stamped = (timeStamp: number): Buffer => {
    const states: IntersectionState["states"] = [{ signalGroup: 0, "state-time-speed": [{ eventState: "dark" }] }];
    const intersections = [{ name, id, revision: 0, status: "0000", moy, timeStamp, states }];
    return encodeMessage({ header, spat: { timeStamp: spat.timeStamp, name: spat.name, intersections } });
  };
  const [zeros, ones] = [stamped(0), stamped(0xffff)];
  const byte = zeros.findIndex((value, index) => value !== ones[index]);
  const offset = 8 * byte + Math.clz32(zeros.readUInt8(byte) ^ ones.readUInt8(byte)) - 24;
  if (stampOffsets.size < MOST_HEADS) stampOffsets.set(head, offset);
  return offset;
}
