import { describe, expect, it } from "vitest";
import { numbered, upTo, watching } from "../stream/support.js";
import { eventually } from "../support/cli.js";
import { scripted } from "../support/scripted.js";
import { frame, hex, time } from "../support/wire.js";

const flood = (from, count) => Buffer.concat(upTo(count).map((index) => numbered(from + index, 1000)));
const details = { keepAliveTimeout: "PT0.9S" };
const isBehind = (watch) => eventually(() => expect(watch.told.map(({ event }) => event)).toContain("behind"));

describe("with a reader that has stalled", () => {
  it("goes on reading and answering timestamps while the buffer has room", async () => {
    const { client, peers } = await scripted((peer) =>
      peer.socket.write(Buffer.concat([flood(0, 8000), frame(hex("06"), time(1))])),
    );
    const watch = await watching(client);
    await eventually(() => expect(peers[0].of(0x07)).toHaveLength(1));
    expect(watch.subscription.bufferedBytes).toBeGreaterThan(8_000_000);
    watch.read();
    await eventually(() => expect(watch.numbers()).toEqual(upTo(8000)));
  });

  it("stops reading at the limit, keeps alive, takes the quiet for its own, and drops nothing", async () => {
    const { client, peers } = await scripted((peer) => peer.socket.write(flood(0, 8000)), { details });
    const watch = await watching(client, { bufferBytes: 200_000, maxRetries: 0 });
    await isBehind(watch);
    // Six keep-alives take twice the timeout.
    await eventually(() => expect(peers[0].of(0x00).length).toBeGreaterThan(6));
    expect(watch.subscription.bufferedBytes).toBeLessThan(200_000 + 2 * 65_536);
    expect(watch.told.map(({ event }) => event)).toEqual(["connected", "behind"]);
    watch.read();
    await eventually(() => expect(watch.numbers()).toEqual(upTo(8000)));
  });
});
