import { HEADER_SIZE, hasLayout, type Message, type MessageType, messageTypeOfId, readingsBy } from "./catalogue.js";
import type { CAM } from "./layouts/cam.js";
import type { DENM } from "./layouts/denm.js";
import type { IVIM } from "./layouts/ivim.js";
import type { MAPEM } from "./layouts/mapem.js";
import type { SREM, SSEM } from "./layouts/priority.js";
import type { SPATEM } from "./layouts/spatem.js";
import { BitReader } from "./uper/bit-reader.js";
import { decodeExactly, decoderFor } from "./uper/decoder.js";
import { encoderFor, encodeWhole } from "./uper/encoder.js";
import { DecodeError, EncodeError, type FieldError, within } from "./uper/errors.js";
import { expectInteger, inField, isObject, mismatch } from "./uper/expect.js";
import type { Infer } from "./uper/layout.js";

export type { Message, MessageType };
export { DecodeError, EncodeError };

export type Spatem = Infer<typeof SPATEM>;
export type Mapem = Infer<typeof MAPEM>;
export type Srem = Infer<typeof SREM>;
export type Ssem = Infer<typeof SSEM>;
export type Cam = Infer<typeof CAM>;
export type Denm = Infer<typeof DENM>;
export type Ivim = Infer<typeof IVIM>;

export type IntersectionState = Spatem["spat"]["intersections"][number];
export type IntersectionReferenceId = IntersectionState["id"];
export type MovementState = IntersectionState["states"][number];
export type MovementEvent = MovementState["state-time-speed"][number];
export type MovementPhaseState = MovementEvent["eventState"];
export type IntersectionGeometry = NonNullable<Mapem["map"]["intersections"]>[number];
export type GenericLane = IntersectionGeometry["laneSet"][number];
export type SignalRequestPackage = NonNullable<Srem["srm"]["requests"]>[number];
export type SignalStatusPackage = Ssem["ssm"]["status"][number]["sigStatus"][number];

const decodersOf = readingsBy(decoderFor);
const encodersOf = readingsBy(encoderFor);

/** The type that a message's own header gives. Anything shorter than a header is `UNKNOWN`. */
export function messageTypeOf(bytes: Uint8Array, start = 0, end = bytes.length): MessageType {
  return end - start < HEADER_SIZE ? "UNKNOWN" : messageTypeOfId(bytes[start + 1] ?? 0);
}

/** Decodes the message that fills `bytes` from `start` to `end`, or throws a `DecodeError` that names the field. */
export function decodeMessage(bytes: Uint8Array, start = 0, end = bytes.length): Message {
  if (end - start < HEADER_SIZE) {
    throw within("header", new DecodeError(`needs ${HEADER_SIZE} bytes, and the message has ${end - start}`));
  }
  const version = bytes[start] ?? 0;
  const id = bytes[start + 1] ?? 0;
  const decoders = decodersOf(id, version);
  if (!decoders) throw noLayout(DecodeError, id, version);
  return decodeExactly(decoders, bytes, start, end) as Message;
}

/** Whether the bytes start with the header of a message that we have a layout for. */
export function startsAsMessage(bytes: Uint8Array): boolean {
  return (bytes[0] === 1 || bytes[0] === 2) && messageTypeOf(bytes) !== "UNKNOWN";
}

/** The size of the message that `bytes` start with, whatever follows it; `undefined` if none decodes. */
export function messageSize(bytes: Uint8Array): number | undefined {
  const decoders = bytes.length < HEADER_SIZE ? undefined : decodersOf(bytes[1] ?? 0, bytes[0] ?? 0);
  const sizes = (decoders ?? []).flatMap((decode) => {
    const reader = new BitReader(bytes);
    try {
      decode(reader);
      return Math.ceil(reader.position / 8);
    } catch (error) {
      if (error instanceof DecodeError) return [];
      throw error;
    }
  });
  return sizes.includes(bytes.length) ? bytes.length : sizes[0];
}

/** Encodes a message by the layout that its header names. It checks every field, so `message` may be untrusted. */
export function encodeMessage(message: Message): Buffer {
  const value: unknown = message;
  if (!isObject(value)) throw mismatch("a message with a header", value ?? null);
  const { header } = value;
  if (!isObject(header)) throw within("header", mismatch("an object", header));
  const version = inField("header.protocolVersion", () => expectInteger(header.protocolVersion));
  const id = inField("header.messageId", () => expectInteger(header.messageId));
  const encoders = encodersOf(id, version);
  if (!encoders) throw noLayout(EncodeError, id, version);
  return encodeWhole(encoders, value);
}

function noLayout(Failure: new (reason: string) => FieldError, id: number, version: number): FieldError {
  const type = messageTypeOfId(id);
  if (hasLayout(type)) {
    return within(
      "header.protocolVersion",
      new Failure(`there is no layout for ${type} version ${version}, only for 1 and 2`),
    );
  }
  return within("header.messageId", new Failure(`there is no layout for the unknown message id ${id}`));
}
