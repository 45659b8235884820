import { EncodeError, encodeMessage, type Message, type MessageType } from "../../its/message.js";
import { respelled } from "../../its/spelling.js";
import { UsageError } from "../../kit/errors.js";
import { isObject, isTooDeep, type JsonObject, TOO_DEEP } from "../../kit/values/json.js";
import type { Item } from "../../records/batch.js";
import { isoTime, type StreamEvent } from "../../records/event.js";
import { PayloadRecord, RECORD_FIELDS } from "../../records/record.js";
import { parseRecordedLine } from "./recorded-line.js";

/** Named by the event that starts each recorded file. A file without that event is version 1. */
const CAPTURE_VERSION = 1;

/** The event that starts a file, with the TLCs that are connected by then. */
export function captureAt(time: number, tlcs: string[], types?: MessageType[]): StreamEvent {
  return { time: isoTime(time), event: "capture", version: CAPTURE_VERSION, tlcs, types };
}

/** Room for the largest payload, decoded and raw at once. */
export const LONGEST_LINE = 8 * 1024 * 1024;

/** One line is unusable, and the others may be fine. */
export class DamagedLine extends Error {
  /** `path` is the field at fault, if the line is sound JSON. */
  constructor(
    reason: string,
    readonly path?: string,
  ) {
    super(reason);
  }
}

const KNOWN_FIELDS = new Set<string>(RECORD_FIELDS);

const isText = (value: unknown): value is string => typeof value === "string";
const isTexts = (value: unknown): boolean => Array.isArray(value) && value.every(isText);
const isNumber = (value: unknown): value is number => Number.isFinite(value);

const EVENT_FIELDS: Record<StreamEvent["event"], Record<string, (value: unknown) => boolean>> = {
  capture: { version: isNumber, tlcs: isTexts, types: (value) => value === undefined || isTexts(value) },
  connected: { tlcs: isTexts },
  disconnected: { tlcs: isTexts, reason: isText },
  gap: { tlcs: isTexts, from: isNumber, until: isNumber, reason: isText },
  behind: { tlcs: isTexts, bufferedBytes: isNumber, stalledMs: (value) => value === undefined || isNumber(value) },
  scope: { added: isTexts, removed: isTexts },
  tick: {},
};

// What an event may leave out when another program wrote it.
const FALLBACKS: JsonObject = { tlcs: [], added: [], removed: [], reason: "", bufferedBytes: 0, version: 1 };

/** The record or event on one line of a capture; `undefined` for an event that this release does not know. */
export function parseLine(line: string): Item | undefined {
  const recorded = parseRecordedLine(line);
  if (recorded) return recorded;
  let value: unknown;
  try {
    // Files that were joined keep each one's byte order mark.
    value = JSON.parse(line.trimStart());
  } catch {
    throw new DamagedLine(isTooDeep(line) ? `it is ${TOO_DEEP}` : "it is not JSON");
  }
  if (!isObject(value)) throw new DamagedLine(isTooDeep(line) ? `it is ${TOO_DEEP}` : "it is not a JSON object");
  // A record with a payload is the common line, and only its unknown fields are ever walked.
  const record = !isText(value.event) && isText(value.payload) ? toRecord(value) : undefined;
  if ((!record || record.extra) && isTooDeep(line)) throw new DamagedLine(`it is ${TOO_DEEP}`);
  if (record) return record;
  return isText(value.event) ? toEvent(value, value.event) : toRecord("header" in value ? { message: value } : value);
}

function toEvent(value: JsonObject, name: string): StreamEvent | undefined {
  if (name === "capture" && isNumber(value.version) && value.version > CAPTURE_VERSION) {
    throw new UsageError(`it has format version ${value.version}, and this release reads up to ${CAPTURE_VERSION}`, {
      hint: "Upgrade tlex to read it.",
    });
  }
  const [, fields] = Object.entries(EVENT_FIELDS).find(([known]) => known === name) ?? [];
  if (!fields) return undefined;
  if (!isText(value.time) || Number.isNaN(Date.parse(value.time))) throw new DamagedLine(`its "time" is not a time`);
  for (const [field, isSound] of Object.entries(fields)) {
    if (field in FALLBACKS) value[field] ??= FALLBACKS[field];
    if (!isSound(value[field])) throw new DamagedLine(`the "${field}" of its ${name} event is unusable`);
  }
  return value as StreamEvent;
}

export function toRecord(value: JsonObject): PayloadRecord {
  const field = <T>(name: string, isSound: (found: unknown) => found is T): T | null => {
    const found = value[name] ?? null;
    if (found === null || isSound(found)) return found;
    throw new DamagedLine(`its "${name}" is of the wrong type`, name);
  };
  const bytes = payloadOf(value);
  const received = field("received", isNumber) ?? (Date.parse(field("time", isText) ?? "") || null);
  if (received !== null && Number.isNaN(new Date(received).getTime()))
    throw new DamagedLine(`its "received" is not a time`);
  // Any other error comes back by itself when the payload is decoded.
  const fault = value.type === "UNKNOWN" ? (field("error", isText) ?? undefined) : undefined;
  const record = new PayloadRecord(
    field("tlc", isText),
    field("payloadType", isNumber),
    bytes,
    0,
    bytes.length,
    received,
    field("origin", isNumber),
    field("published", isNumber),
    field("sent", isNumber),
    field("publisher", isText),
    fault,
  );
  for (const name in value) {
    if (KNOWN_FIELDS.has(name)) continue;
    record.extra = Object.fromEntries(Object.entries(value).filter(([each]) => !KNOWN_FIELDS.has(each)));
    break;
  }
  return record;
}

/** A line of plain `tail --json` has only the message, from which the same bytes can be made again. */
function payloadOf({ payload, message }: JsonObject): Buffer {
  if (isText(payload)) {
    const bytes = Buffer.from(payload, "hex");
    if (bytes.length * 2 !== payload.length) throw new DamagedLine(`its "payload" is not hex`, "payload");
    return bytes;
  }
  if (!isObject(message)) throw new DamagedLine(`it has no "payload", "message" or "event"`, "");
  const asGiven = tryEncode(message);
  const bytes = asGiven instanceof EncodeError ? tryEncode(respelled(message)) : asGiven;
  if (bytes instanceof EncodeError) throw new DamagedLine(`its message is not valid: ${bytes.message}`, bytes.path);
  return bytes;
}

function tryEncode(message: unknown): Buffer | EncodeError {
  try {
    return encodeMessage(message as Message);
  } catch (error) {
    if (error instanceof EncodeError) return error;
    throw error;
  }
}
