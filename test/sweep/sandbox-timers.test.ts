import { setTimeout as sleep } from "node:timers/promises";
import { expect, it } from "vitest";
import { start, until } from "../sandbox/support.js";
import { frame, hex } from "../support/wire.js";

const A = "NLZH0023";

it("holds an ended session's TLCs until the release delay has passed", async () => {
  const bench = await start({ limits: { releaseDelayMs: 2500 } });
  const monitor = await bench.open("Monitor", [A]);
  monitor.socket.write(frame(hex("02"), "done"));
  expect(await bench.endReason(monitor.token)).toBe("The client said bye: done");
  expect((await bench.create("Monitor", [A])).status).toBe(400);
  await until(async () => expect((await bench.create("Monitor", [A])).status).toBe(200));
});

it("sends keep-alives, and cuts a client once it sends none", async () => {
  const bench = await start({ limits: { keepAliveTimeoutMs: 2000 } });
  const client = await bench.open("Monitor", [A]);
  for (let beat = 0; beat < 25; beat++) await sleep(100, client.socket.write(hex("aabb 0001 00")));
  expect(bench.sandbox.stats().connected).toBe(1);
  await client.closed;
  expect(client.of(0x00).length).toBeGreaterThan(1);
  expect(await bench.endReason(client.token)).toBe("No data was received in the last 2 seconds");
});
