import { describe, expect, it } from "vitest";
import { eventually } from "../support/cli.js";
import { scripted } from "../support/scripted.js";
import { monitorFrame } from "../support/wire.js";
import { numbered, upTo, watching } from "./support.js";

const flood = (from, count) => Buffer.concat(upTo(count).map((index) => numbered(from + index, 1000)));
const details = { keepAliveTimeout: "PT0.9S" };
const isBehind = (watch) => eventually(() => expect(watch.told.map(({ event }) => event)).toContain("behind"));

describe("with a reader that has stalled", () => {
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
