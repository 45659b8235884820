import { hasLayout, keepsPayload } from "../its/catalogue.js";
import { writeMessageJson } from "../its/json/message-json.js";
import { page as importedPage } from "../its/json/page.js";
import { type Phrase, phraseOf } from "../its/json/phrase.js";
import { FAILED, STAGE_SIZE } from "../its/json/runtime.js";
import { safeJson } from "../its/json/safe-json.js";
import { MESSAGE_TYPES } from "../its/message-type.js";
import { type Batch, type Item, isRecord } from "./batch.js";
import type { PayloadRecord, RecordOptions, Text } from "./record.js";

// In the bundle, an import from another chunk is a call to a getter, and the page is used for every byte.
const page = importedPage;

/** The page is emptied once it holds this much, so that it stays in the processor's cache. */
const DRAIN_AT = 16 * 1024;

/** Far more than any real identifier or token. */
const MAX_NAME_LENGTH = 256;

/** The last millisecond of the year 9999, up to which an ISO time has a fixed form. */
const LAST_TIME = 253_402_300_799_999;

const NO_TIME = phraseOf('{"time":null');
const END_OF_TIME = phraseOf('Z"');
const TLC = phraseOf(',"tlc":');
const TYPES = new Map(MESSAGE_TYPES.map((type) => [type, phraseOf(`,"type":"${type}","payloadType":`)]));
const PUBLISHER = phraseOf(',"publisher":');
const RESENT = phraseOf(',"resent":true');
const NOT_RESENT = phraseOf(',"resent":false');
const SIZE = phraseOf(',"size":');
const ORIGIN = phraseOf(',"origin":');
const PUBLISHED = phraseOf(',"published":');
const SENT = phraseOf(',"sent":');
const RECEIVED = phraseOf(',"received":');
const LATENCY = phraseOf(',"latencyMs":');
const MESSAGE = phraseOf(',"message":');
const PAYLOAD = phraseOf(',"payload":"');
const END = phraseOf("}\n");
const END_OF_PAYLOAD = phraseOf('"}\n');
const NULL = phraseOf("null");

const MOST_QUOTED_NAMES = 20_000;
const quotedNames = new Map<string, Phrase>();

/**
 * Turns batches into lines of JSON, one for each record or event. A line is what `toPlain` gives, made without the
 * object, and is safe on a terminal: control characters are `\u` escapes.
 */
export class NdjsonWriter {
  readonly #options: RecordOptions;
  #second = -1;
  /** A line's beginning, up to the milliseconds of `#second`. */
  #opening = NULL;
  #lines = Buffer.alloc(0);
  #length = 0;

  constructor(options: RecordOptions) {
    this.#options = options;
  }

  /** The lines of a batch. The bytes are valid until the next call on this writer, which overwrites them. */
  write(batch: Batch): Buffer {
    this.#length = 0;
    let offset = 0;
    for (const item of batch) {
      const next = isRecord(item) && !item.extra && isOrdinary(item) ? this.#record(offset, item) : FAILED;
      if (next === FAILED) {
        this.#drain(offset);
        this.#byObject(item);
        offset = 0;
      } else if (next >= DRAIN_AT) {
        this.#drain(next);
        offset = 0;
      } else {
        offset = next;
      }
    }
    this.#drain(offset);
    return this.#lines.subarray(0, this.#length);
  }

  #record(offset: number, record: PayloadRecord): number {
    const { received, type, bytes, start, end } = record;
    let at = this.#time(offset, received);
    at = text(at, TLC, bytes, record.tlcText);
    at = number(at, TYPES.get(type) ?? NULL, record.payloadType);
    at = number(at, SIZE, end - start);
    at = number(at, ORIGIN, record.origin);
    at = number(at, PUBLISHED, record.published);
    at = number(at, SENT, record.sent);
    at = number(at, RECEIVED, received);
    at = number(at, LATENCY, record.latencyMs);
    at = page.phrase(text(at, PUBLISHER, bytes, record.publisherText), record.resent ? RESENT : NOT_RESENT);
    if (this.#options.decode && hasLayout(type)) {
      at = writeMessageJson(page.phrase(at, MESSAGE), bytes, start, end);
      if (at === FAILED) return FAILED;
      if (!this.#options.raw && !keepsPayload(type)) return page.phrase(at, END);
    }
    at = page.phrase(at, PAYLOAD);
    for (let index = start; index < end; index++) at = page.hex(at, bytes[index] ?? 0);
    return page.phrase(at, END_OF_PAYLOAD);
  }

  #time(offset: number, time: number | null): number {
    if (time === null) return page.phrase(offset, NO_TIME);
    const second = Math.floor(time / 1000);
    if (second !== this.#second) {
      this.#second = second;
      this.#opening = phraseOf(`{"time":"${new Date(time).toISOString().slice(0, -"000Z".length)}`);
    }
    return page.phrase(page.triple(page.phrase(offset, this.#opening), (time - second * 1000) | 0), END_OF_TIME);
  }

  #byObject(item: Item): void {
    const line = `${safeJson(isRecord(item) ? item.toPlain(this.#options) : item)}\n`;
    this.#reserve(Buffer.byteLength(line));
    this.#length += this.#lines.write(line, this.#length);
  }

  #drain(size: number): void {
    this.#reserve(size);
    this.#length += page.bytes.copy(this.#lines, this.#length, 0, size);
  }

  #reserve(size: number): void {
    if (this.#length + size <= this.#lines.length) return;
    const lines = Buffer.allocUnsafeSlow(2 * (this.#length + size));
    this.#lines.copy(lines, 0, 0, this.#length);
    this.#lines = lines;
  }
}

/** Whether a record has no fault to tell, has a time of the usual form, and is sure to fit the page. */
function isOrdinary({ fault, received, size, tlcText, publisherText }: PayloadRecord): boolean {
  const time = received ?? 0;
  const nameLength = lengthOf(tlcText) + lengthOf(publisherText);
  return fault === undefined && time >= 0 && time <= LAST_TIME && size <= STAGE_SIZE && nameLength <= MAX_NAME_LENGTH;
}

function number(offset: number, key: Phrase, value: number | null): number {
  const at = page.phrase(offset, key);
  if (value === null) return page.phrase(at, NULL);
  return Number.isSafeInteger(value) ? page.integer(at, value) : page.value(at, value);
}

function text(offset: number, key: Phrase, bytes: Buffer, value: Text): number {
  const at = page.phrase(offset, key);
  if (value === null) return page.phrase(at, NULL);
  return typeof value === "string" ? page.phrase(at, quoted(value)) : page.text(at, bytes, value.start, value.end);
}

/** The records of a file repeat a few thousand names, so each is turned into JSON once. */
function quoted(name: string): Phrase {
  const known = quotedNames.get(name);
  if (known) return known;
  if (quotedNames.size >= MOST_QUOTED_NAMES) quotedNames.clear();
  const phrase = phraseOf(safeJson(name));
  quotedNames.set(name, phrase);
  return phrase;
}

function lengthOf(value: Text): number {
  return typeof value === "string" ? value.length : value === null ? 0 : value.end - value.start;
}
