import type { TlexClient } from "../api/client.js";
import type { SessionRequest } from "../api/types.js";
import type { StreamEvent } from "../records/event.js";
import type { Channel } from "./channel.js";
import type { Connection } from "./connection.js";
import type { PayloadRun } from "./payload-run.js";
import type { Route } from "./socket.js";
import type { TokenRenewal } from "./token.js";

/** What a channel needs from the subscription that it is part of. */
export interface ChannelHost {
  /** Without a client, no new session can be made. */
  client: TlexClient | undefined;
  request: Omit<SessionRequest, "tlcs">;
  ca: string | undefined;
  proxyEnv: Route["proxyEnv"];
  renewal: TokenRenewal;
  signal: AbortSignal;
  /** How many attempts in a row may fail before the channel gives up. */
  maxRetries(): number;
  /** All channels of the subscription. */
  channels(): Iterable<Channel>;
  /** Whether no TLC is connected in a run without `keepGoing`. A 403 then counts against the token. */
  isLockedOut(): boolean;
  /** Whether reading has stopped because the buffer is full. */
  isPaused(): boolean;
  /** The time after which a connection that has ended may have missed payloads. */
  completeUntil(connection: Connection): number;
  onPayloads(run: PayloadRun): void;
  onEvent(event: StreamEvent): void;
  onWarning(text: string): void;
  onSkipped(reason: string): void;
  onClockOffset(offsetMs: number, limitMs: number): void;
  /** The service refused a session, perhaps for a TLC that is no longer registered. */
  onRefusal(): void;
  /** Some TLCs went to a channel of their own, which is yet to be connected. */
  onSplit(channel: Channel): void;
}
