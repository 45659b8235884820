import fc from "fast-check";
import { expect, it } from "vitest";
import { numbered, upTo, watching } from "../stream/support.js";
import { eventually } from "../support/cli.js";
import { exchange } from "../support/sandbox.js";
import { scripted } from "../support/scripted.js";
import { frame, hex } from "../support/wire.js";

it("accounts for every payload when connections are cut at random byte offsets", async () => {
  const cuts = fc.sample(fc.record({ offset: fc.integer({ min: 0, max: 2000 }), split: fc.nat(2000) }), {
    seed: 5,
    numRuns: 12,
  });
  let next = 0;
  const { client } = await scripted((peer, number) => {
    const cut = cuts[number];
    if (!cut) return peer.socket.write(numbered(next));
    const frames = upTo(40).map((index) => numbered(next + index, 4 + ((index * 7) % 50)));
    const bytes = Buffer.concat([frame(hex("00")), ...frames]).subarray(0, 5 + cut.offset);
    // A frame that was cut never reached the socket, so the next connection starts with it.
    for (let end = 5 + frames[0].length; end <= bytes.length; end += frames[0].length) {
      next++;
      frames.shift();
    }
    peer.socket.write(bytes.subarray(0, cut.split), () => peer.socket.end(bytes.subarray(cut.split)));
  });
  const watch = await watching(client);
  watch.read();
  await eventually(() => expect(watch.events("connected")).toHaveLength(cuts.length + 1));
  await eventually(() => expect(watch.numbers()).toEqual(upTo(next + 1)));
  expect(next).toBeGreaterThan(50);
  expect(watch.events("gap")).toHaveLength(cuts.length);
});

it.each(["reconnect", "bye", "reset", "garbage", "silence"])("comes back from the sandbox's fault %s", async (name) => {
  const sandbox = await exchange({ limits: { keepAliveTimeoutMs: 1500, releaseDelayMs: 200 } });
  const watch = await watching(sandbox.client);
  watch.read();
  sandbox.inject({ name, forMs: 60_000 });
  await eventually(() => expect(watch.events("gap")).toHaveLength(1));
  await eventually(() => expect(watch.records().at(-1).received).toBeGreaterThan(watch.events("gap")[0].until));
});
