import { expect, it, onTestFinished } from "vitest";
import { Metrics } from "../../src/stream/metrics.js";
import { eventually } from "../support/cli.js";
import { scripted } from "../support/scripted.js";
import { monitorFrame, SPATEM } from "../support/wire.js";
import { watching } from "./support.js";

async function scraped(types) {
  const metrics = new Metrics(types);
  const server = await metrics.serve("127.0.0.1", 0);
  onTestFinished(server.close);
  const { client, peers } = await scripted(() => {});
  const events = [];
  const watch = await watching(client, { onEvent: (event) => metrics.countEvent(events[events.push(event) - 1]) });
  metrics.subscription = watch.subscription;
  const text = async () => (await fetch(server.url)).text();
  const lastSeen = async () =>
    Number(/^tlex_last_seen_timestamp_seconds\{tlc="NLZH0023",type="SPATEM"\} (.*)/m.exec(await text())?.[1]);
  return { text, lastSeen, connectedAt: Date.parse(events[0].time) / 1000, socket: peers[0].socket };
}

it("has a TLC last seen when it was connected, and then when a record was read that no sink has taken", async () => {
  const { text, lastSeen, connectedAt, socket } = await scraped();
  expect(await lastSeen()).toBe(connectedAt);
  const sent = Date.now() / 1000;
  socket.write(Buffer.concat([monitorFrame("\x1b[2J", SPATEM), monitorFrame("NLZH0023", SPATEM)]));
  await eventually(async () => expect(await lastSeen()).toBeGreaterThanOrEqual(sent));
  expect(await text()).toContain(String.raw`tlc="\\u001b[2J"`);
  expect(await text()).not.toContain("\x1b");
});

it("expects no SPATEM from a run that leaves them out", async () => {
  expect(await (await scraped(["CAM"])).lastSeen()).toBeNaN();
});
