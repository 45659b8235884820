import type { MessageType } from "../its/message-type.js";
import type { StreamEvent } from "./event.js";

/** The TLCs that have a connection, going by the events so far. */
export class ConnectedTlcs {
  readonly tlcs = new Set<string>();
  /** The only message types that are recorded of them, if others are left out. */
  types: MessageType[] | undefined;

  apply(event: StreamEvent): void {
    if (event.event === "capture") this.tlcs.clear();
    if (event.event === "capture" && event.types) this.types = event.types;
    if (event.event === "capture" || event.event === "connected") this.#change(event.tlcs, []);
    if (event.event === "disconnected") this.#change([], event.tlcs);
    if (event.event === "scope") this.#change(event.added, event.removed);
  }

  #change(joined: readonly string[], left: readonly string[]): void {
    for (const tlc of joined) this.tlcs.add(tlc);
    for (const tlc of left) this.tlcs.delete(tlc);
  }
}
