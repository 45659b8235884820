import { hasLayout, keepsPayload } from "../its/catalogue.js";
import { DecodeError, decodeMessage, type Message, type MessageType, messageTypeOf } from "../its/message.js";

import { readText, type TextRange } from "../protocol/fields.js";

/** A name, or where it is in the record's bytes. */
export type Text = string | TextRange | null;

export interface RecordOptions {
  /** Give `payload` beside `message`. */
  raw: boolean;
  /** When false, give `payload` instead of `message`. */
  decode: boolean;
}

/** A record as it is printed. Numeric times are UTC milliseconds. */
export interface PlainRecord {
  time: string | null;
  tlc: string | null;
  type: MessageType;
  payloadType: number | null;
  size: number;
  origin: number | null;
  published: number | null;
  sent: number | null;
  received: number | null;
  latencyMs: number | null;
  publisher: string | null;
  resent: boolean;
  message?: Message;
  /** Lower-case hex. Always there when `message` is not, and for an IVIM. */
  payload?: string;
  error?: string;
}

/** The fields of a record, in the order in which they are printed. */
export const RECORD_FIELDS: readonly (keyof PlainRecord)[] = [
  "time",
  "tlc",
  "type",
  "payloadType",
  "size",
  "origin",
  "published",
  "sent",
  "received",
  "latencyMs",
  "publisher",
  "resent",
  "message",
  "payload",
  "error",
];

/** One payload with what is known of its journey. It is decoded when first asked, and at most once. */
export class PayloadRecord {
  /** The fields of a captured line that this release does not know. They are printed after the others. */
  extra: Record<string, unknown> | undefined;
  #tlc: string | null = null;
  /** The message, or the reason why there is none. */
  #decoded: Message | string | undefined;

  /**
   * The payload is `bytes` from `start` to `end`, which must never be written to again.
   * `fault` says what was wrong with the datagram or envelope around it.
   */
  constructor(
    readonly tlcText: Text,
    readonly payloadType: number | null,
    readonly bytes: Buffer,
    readonly start: number,
    readonly end: number,
    readonly received: number | null,
    readonly origin: number | null,
    readonly published: number | null,
    readonly sent: number | null,
    readonly publisherText: Text,
    readonly fault?: string,
  ) {}

  get tlc(): string | null {
    this.#tlc ??= this.#read(this.tlcText);
    return this.#tlc;
  }

  /** The token of the session that published it; empty when it was resent. */
  get publisher(): string | null {
    return this.#read(this.publisherText);
  }

  get type(): MessageType {
    return this.fault === undefined ? messageTypeOf(this.bytes, this.start, this.end) : "UNKNOWN";
  }

  get size(): number {
    return this.end - this.start;
  }

  /** Whether the exchange kept this payload and sent it again, so that its age says nothing of the sender. */
  get resent(): boolean {
    const text = this.publisherText;
    return text !== null && typeof text === "object" ? text.start === text.end : text === "";
  }

  get latencyMs(): number | null {
    return this.received === null || this.origin === null || this.resent ? null : this.received - this.origin;
  }

  get payload(): Buffer {
    return this.bytes.subarray(this.start, this.end);
  }

  get message(): Message | undefined {
    const decoded = this.#decode();
    return typeof decoded === "string" ? undefined : decoded;
  }

  /** The fault, or why a message of a type with a layout did not decode. */
  get error(): string | undefined {
    const decoded = this.#decode();
    return typeof decoded === "string" ? decoded : this.fault;
  }

  toPlain({ raw, decode }: RecordOptions): PlainRecord {
    const plain: PlainRecord = {
      time: this.received === null ? null : new Date(this.received).toJSON(),
      tlc: this.tlc,
      type: this.type,
      payloadType: this.payloadType,
      size: this.size,
      origin: this.origin,
      published: this.published,
      sent: this.sent,
      received: this.received,
      latencyMs: this.latencyMs,
      publisher: this.publisher,
      resent: this.resent,
    };
    const message = decode ? this.message : undefined;
    const error = decode ? this.error : this.fault;
    if (message) plain.message = message;
    if (raw || !message || keepsPayload(plain.type)) plain.payload = this.bytes.toString("hex", this.start, this.end);
    if (error !== undefined) plain.error = error;
    return this.extra ? { ...plain, ...this.extra } : plain;
  }

  toJSON(): PlainRecord {
    return this.toPlain({ raw: false, decode: true });
  }

  #read(text: Text): string | null {
    return text !== null && typeof text === "object" ? readText(this.bytes, text) : text;
  }

  #decode(): Message | string | undefined {
    if (this.#decoded === undefined && hasLayout(this.type)) {
      try {
        this.#decoded = decodeMessage(this.bytes, this.start, this.end);
      } catch (error) {
        if (!(error instanceof DecodeError)) throw error;
        this.#decoded = error.message;
      }
    }
    return this.#decoded;
  }
}
