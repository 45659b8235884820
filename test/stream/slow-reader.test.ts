import { describe, expect, it } from "vitest";
import { eventually } from "../support/cli.js";
import { scripted } from "../support/scripted.js";
import { frame, hex, monitorFrame, time } from "../support/wire.js";
import { numbered, upTo, watching } from "./support.js";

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

  it("hands over what had reached the socket, though the service closed it meanwhile", async () => {
    const { client, peers } = await scripted((peer) => peer.socket.write(flood(0, 5)), { details });
    const watch = await watching(client, { bufferBytes: 1000, maxRetries: 0 });
    await isBehind(watch);
    // More than Node's own buffer takes, and less than the system's.
    for (const from of [5, 25, 45])
      await new Promise((resolve) => peers[0].socket.write(flood(from, 20), () => setTimeout(resolve, 30)));
    peers[0].socket.resetAndDestroy();
    await new Promise((resolve) => setTimeout(resolve, 800));
    expect(await watch.read()).toMatchObject({ code: "gave_up" });
    expect(watch.numbers()).toEqual(upTo(65));
  });

  it("starts the gap when the last payload was sent, and not when it was read", async () => {
    const { client, peers } = await scripted((peer) => peer.socket.write(flood(0, 5)));
    const watch = await watching(client, { bufferBytes: 1000, maxRetries: 0 });
    await isBehind(watch);
    const origin = Date.now();
    peers[0].socket.end(monitorFrame("NLZH0023", Buffer.alloc(4), { origin }));
    await new Promise((resolve) => setTimeout(resolve, 300));
    await watch.read();
    const [{ from }] = watch.events("gap");
    expect(from).toBeGreaterThanOrEqual(origin + 20);
    expect(from).toBeLessThan(watch.records().at(-1).received - 200);
  });
});
