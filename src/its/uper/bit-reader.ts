import { CUT_SHORT, DecodeError } from "./errors.js";
import { FRAGMENT } from "./rules.js";

/** The widest field that lies within four bytes wherever it starts. */
export const WORD_BITS = 25;

/** Reads the fields of X.691 from a range of bytes, and never beyond it. */
export class BitReader {
  /** In bits from `start`. */
  position = 0;
  readonly #bytes: Uint8Array;
  readonly #start: number;
  readonly #size: number;

  constructor(bytes: Uint8Array, start = 0, end = bytes.length) {
    this.#bytes = bytes;
    this.#start = start;
    this.#size = (end - start) * 8;
  }

  get remaining(): number {
    return this.#size - this.position;
  }

  /** An unsigned number of up to 53 bits. */
  bits(width: number): number {
    if (width > WORD_BITS) return this.bits(width - 24) * 2 ** 24 + this.bits(24);
    this.#need(width);
    const first = this.#start + (this.position >>> 3);
    const span = (this.position & 7) + width;
    let word = 0;
    for (let at = first, loaded = 0; loaded < span; loaded += 8) word = (word << 8) | (this.#bytes[at++] ?? 0);
    this.position += width;
    return (word >>> (-span & 7)) & ((1 << width) - 1);
  }

  flag(): boolean {
    return this.bits(1) === 1;
  }

  /** A run of bits, left-aligned in bytes. */
  run(width: number): Buffer {
    this.#need(width);
    const bytes = Buffer.allocUnsafe(Math.ceil(width / 8));
    const whole = width >>> 3;
    for (let index = 0; index < whole; index++) bytes[index] = this.bits(8);
    if (whole < bytes.length) bytes[whole] = this.bits(width & 7) << (-width & 7);
    return bytes;
  }

  /** Reads a count that has no upper bound, calling `take` for the items of each fragment. */
  fragments(take: (count: number) => void): void {
    for (;;) {
      const first = this.bits(8);
      if (first < 0xc0) {
        take(first < 0x80 ? first : ((first & 0x3f) << 8) | this.bits(8));
        return;
      }
      const multiple = first & 0x3f;
      if (multiple < 1 || multiple > 4) throw new DecodeError(`0x${first.toString(16)} does not begin a length`);
      take(multiple * FRAGMENT);
    }
  }

  /** Reads a length and that many bytes, which is also how an open type is sent. */
  octets(): Buffer {
    const parts: Buffer[] = [];
    this.fragments((count) => parts.push(this.run(count * 8)));
    return parts.length === 1 && parts[0] ? parts[0] : Buffer.concat(parts);
  }

  /** Reads a length, and a whole number of that many bytes. */
  wholeNumber(signed: boolean): number {
    const bytes = this.octets();
    if (bytes.length === 0) throw new DecodeError("the number has no bytes");
    const value = bytes.reduce((sum, byte) => sum * 256 + byte, signed && bytes.readInt8(0) < 0 ? -1 : 0);
    if (!Number.isSafeInteger(value)) throw new DecodeError(`a number of ${bytes.length} bytes is too large for JSON`);
    return value;
  }

  /** The "normally small" number that picks an addition. */
  smallNumber(): number {
    return this.flag() ? this.wholeNumber(false) : this.bits(6);
  }

  /** Reads the encoded additions at the end of a sequence, keyed by their index. Absent ones are left out. */
  additions(): Map<number, Buffer> {
    const present: number[] = [];
    let place = 0;
    const readBitmap = (count: number): void => {
      for (const end = place + count; place < end; place++) if (this.flag()) present.push(place);
    };
    if (this.flag()) this.fragments(readBitmap);
    else readBitmap(this.bits(6) + 1);
    const additions = new Map<number, Buffer>();
    for (const index of present) additions.set(index, this.octets());
    return additions;
  }

  /**
   * Whether only the last byte's padding is left. Unless this is the last reading to try, the padding must also be
   * zero, as the standard requires. That tells apart readings that differ by only a few bits.
   */
  fits(lastReading: boolean): boolean {
    const { remaining } = this;
    return remaining >= 0 && remaining < 8 && (lastReading || this.bits(remaining) === 0);
  }

  #need(width: number): void {
    if (width > this.remaining) throw new DecodeError(CUT_SHORT);
  }
}
