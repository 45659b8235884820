// The library. All that is exported here is a promise, so it stays small.
export { TlexClient } from "./api/client.js";
export type { ClientOptions } from "./api/transport.js";
export type {
  Authorization,
  AuthorizationToken,
  SecurityMode,
  Session,
  SessionLog,
  SessionRequest,
  SessionType,
  Tlc,
} from "./api/types.js";
export { type ArchiveOptions, readArchive } from "./archive/library.js";
export type { Cam, Denm, Ivim, Mapem, Message, MessageType, Spatem, Srem, Ssem } from "./its/message.js";
export { DecodeError, decodeMessage, EncodeError, encodeMessage } from "./its/message.js";
export { AppError as TlexError } from "./kit/errors.js";
export { type Batch, isRecord } from "./records/batch.js";
export type { StreamEvent } from "./records/event.js";
export type { PayloadRecord, PlainRecord } from "./records/record.js";
export type { Subscription } from "./stream/stream-options.js";
export { type SubscribeOptions, subscribe } from "./stream/subscription.js";
