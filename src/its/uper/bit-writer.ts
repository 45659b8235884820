import { FRAGMENT } from "./rules.js";

/** Writes the fields of X.691; the mirror of `BitReader`. */
export class BitWriter {
  #bytes = Buffer.allocUnsafe(256);
  #length = 0;
  /** The low `#pendingWidth` bits do not fill a byte yet. */
  #pending = 0;
  #pendingWidth = 0;

  /** In bits. */
  get position(): number {
    return this.#length * 8 + this.#pendingWidth;
  }

  /** An unsigned number of up to 53 bits. */
  bits(value: number, width: number): void {
    if (width > 24) {
      this.bits(Math.floor(value / 2 ** 24), width - 24);
      this.bits(value % 2 ** 24, 24);
      return;
    }
    if (this.#length + 4 > this.#bytes.length) this.#bytes = Buffer.concat([this.#bytes], this.#bytes.length * 2);
    const pending = (this.#pending << width) | value;
    let left = this.#pendingWidth + width;
    for (; left >= 8; left -= 8) this.#bytes[this.#length++] = pending >>> (left - 8);
    this.#pending = pending & 0x7f;
    this.#pendingWidth = left;
  }

  flag(set: boolean): void {
    this.bits(set ? 1 : 0, 1);
  }

  /** The bits of `bytes` from `from`, a multiple of eight, up to `to`. */
  run(bytes: Buffer, from: number, to: number): void {
    for (let at = from; at < to; at += 8) {
      const width = Math.min(8, to - at);
      this.bits(bytes.readUInt8(at / 8) >>> (8 - width), width);
    }
  }

  /** Writes a count that has no upper bound, calling `put` for the items of each fragment. */
  fragments(count: number, put: (from: number, to: number) => void): void {
    let done = 0;
    while (count - done >= FRAGMENT) {
      const multiple = Math.min(4, Math.floor((count - done) / FRAGMENT));
      this.bits(0xc0 | multiple, 8);
      put(done, done + multiple * FRAGMENT);
      done += multiple * FRAGMENT;
    }
    const rest = count - done;
    if (rest < 0x80) this.bits(rest, 8);
    else this.bits(0x8000 | rest, 16);
    put(done, count);
  }

  /** Writes a length and the bytes, which is also how an open type is sent. */
  octets(bytes: Buffer): void {
    this.fragments(bytes.length, (from, to) => this.run(bytes, from * 8, to * 8));
  }

  /** Writes a length, and a whole number in the fewest bytes. */
  wholeNumber(value: number, signed: boolean): void {
    let size = 1;
    while ((value < 0 ? -value - 1 : value) >= 2 ** (size * 8 - (signed ? 1 : 0))) size++;
    const bytes = Buffer.alloc(8);
    bytes.writeBigInt64BE(BigInt(value));
    this.octets(bytes.subarray(8 - size));
  }

  /** The "normally small" number that picks an addition. */
  smallNumber(value: number): void {
    this.flag(value >= 64);
    if (value >= 64) this.wholeNumber(value, false);
    else this.bits(value, 6);
  }

  /** What was written, padded with zeros to a whole byte. */
  finish(): Buffer {
    this.bits(0, -this.#pendingWidth & 7);
    return this.#bytes.subarray(0, this.#length);
  }
}
