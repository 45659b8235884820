import { captureAt, parseLine } from "../../formats/capture/line.js";
import type { MessageType } from "../../its/message-type.js";
import { type Item, isRecord, timeOf } from "../../records/batch.js";
import { ConnectedTlcs } from "../../records/connected-tlcs.js";
import { type StreamEvent, tickAt } from "../../records/event.js";

/** The header in which a message carries the events that precede it, as JSON lines with a tab between them. */
export const EVENTS_HEADER = "Tlex-Events";
/** Shorter than a reader's lead-in, so that it knows who is connected when its period starts. */
const CAPTURE_EVERY_MS = 10_000;
/** JetStream refuses headers of over 64 KiB. */
const LONGEST_HEADER = 60_000;

export interface CarrierOptions {
  /** Whether events are published as messages, so that they need not be carried. */
  events?: boolean;
  live: boolean;
  types?: MessageType[];
}

/**
 * Puts in a header of the next message what a reader needs for a verdict and subscribers did not ask for: which TLCs
 * are connected, and without `--events` also the events.
 */
export class EventCarrier {
  readonly #connected = new ConnectedTlcs();
  #waiting: string[] = [];
  #length = 0;
  #capturedAt = Number.NEGATIVE_INFINITY;

  /** `onOverflow` runs when events had to be dropped. The next header then states afresh who is connected. */
  constructor(
    private readonly options: CarrierOptions,
    private readonly onOverflow: () => void,
  ) {}

  /** Takes in each item in turn. Returns the header for an item that is published, if it needs one. */
  next(item: Item): string | undefined {
    const isPublished = isRecord(item) || this.options.events;
    if (this.#waiting.length === 0) this.#captureIfDue(item);
    if (!isRecord(item)) this.#connected.apply(item);
    if (!isPublished && item.event !== "tick") this.#add(item);
    if (!isPublished || this.#waiting.length === 0) return undefined;
    if (this.#length > LONGEST_HEADER) {
      this.onOverflow();
      this.#take();
      this.#capturedAt = Number.NEGATIVE_INFINITY;
      this.#captureIfDue(item);
    }
    return this.#take();
  }

  #captureIfDue(item: Item): void {
    const time = this.options.live ? timeOf(item) : undefined;
    if (time === undefined || Math.abs(time - this.#capturedAt) < CAPTURE_EVERY_MS) return;
    this.#capturedAt = time;
    this.#add(captureAt(time, [...this.#connected.tlcs], this.options.types));
    // The tick tells a reader that this forwarder publishes ticks, so that a pause in the stream means lost messages.
    if (this.options.events) this.#add(tickAt(time));
  }

  #add(event: StreamEvent): void {
    // A header is ASCII, and has no need of the session's token.
    const line = JSON.stringify({ ...event, session: undefined }).replace(
      /[^ -~]/g,
      (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
    );
    this.#length += line.length + 1;
    if (this.#waiting.length === 0 || this.#length <= LONGEST_HEADER) this.#waiting.push(line);
  }

  #take(): string | undefined {
    const header = this.#length <= LONGEST_HEADER ? this.#waiting.join("\t") : "";
    this.#waiting = [];
    this.#length = 0;
    return header || undefined;
  }
}

/** The events in a header. Throws `DamagedLine` for one that cannot be read. */
export function carriedEvents(header: string | undefined): StreamEvent[] {
  const items = header ? header.split("\t").flatMap((line) => parseLine(line) ?? []) : [];
  return items.filter((item): item is StreamEvent => !isRecord(item));
}
