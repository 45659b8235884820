import type { StreamEvent } from "./event.js";

/** The TLCs that have a connection, going by the events so far. */
export class ConnectedTlcs {
  readonly tlcs = new Set<string>();

  apply(event: StreamEvent): void {
    if (event.event === "capture") this.tlcs.clear();
    const joined =
      event.event === "scope"
        ? event.added
        : event.event === "connected" || event.event === "capture"
          ? event.tlcs
          : [];
    const left = event.event === "scope" ? event.removed : event.event === "disconnected" ? event.tlcs : [];
    for (const tlc of joined) this.tlcs.add(tlc);
    for (const tlc of left) this.tlcs.delete(tlc);
  }
}
