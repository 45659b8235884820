import { describe, expect, it } from "vitest";
import { Backoff } from "../../src/stream/backoff.js";
import { eventually } from "../support/cli.js";
import { scripted } from "../support/scripted.js";
import { frame, hex } from "../support/wire.js";
import { numbered, upTo, watching } from "./support.js";

const onceThenEnd = (peer, number) =>
  number === 0 ? peer.socket.end(numbered(0)) : peer.socket.write(numbered(number));

/** Answers the second and later POSTs with these, and then normally. */
function failing(...replies) {
  let posts = 0;
  return { answer: ({ method }) => (method === "POST" && posts++ > 0 ? replies.shift() : undefined) };
}

describe("a subscription", () => {
  it("closes with a Bye before it asks for the next session, on Reconnect", async () => {
    const order = [];
    const { client, peers } = await scripted(
      (peer, number) => {
        peer.socket.on("end", () => order.push("closed"));
        peer.socket.write(Buffer.concat(number === 0 ? [numbered(0), frame(hex("03")), numbered(1)] : [numbered(2)]));
      },
      { answer: ({ method }) => void (method === "POST" && order.push("post")) },
    );
    const watch = await watching(client);
    watch.read();
    await eventually(() => expect(watch.numbers()).toEqual([0, 1, 2]));
    expect(order).toEqual(["post", "closed", "post"]);
    expect(peers[0].of(0x02)).toHaveLength(1);
    expect(watch.items.map((item) => item.event ?? "record").join(" ")).toBe(
      "connected record record disconnected gap connected record",
    );
  });

  it("rides out an API that is down and a TLC not yet released, as one gap", async () => {
    const refusal = { status: 400, json: { message: "in use" } };
    const { client } = await scripted(onceThenEnd, failing({ status: 503 }, refusal, { status: 502, body: "<html>" }));
    const watch = await watching(client);
    watch.read();
    await eventually(() => expect(watch.numbers()).toEqual([0, 1]));
    const [gap, ...others] = watch.events("gap");
    expect(others).toEqual([]);
    expect(gap).toMatchObject({
      tlcs: ["NLZH0023"],
      from: watch.records()[0].received,
      reason: expect.stringContaining("without Bye"),
    });
    expect(gap.until).toBeLessThanOrEqual(watch.records()[1].received);
    expect(watch.warnings[0]).toMatch(/Still trying to connect NLZH0023.*in use/);
  });

  it.each([401, 403])("ends on a %i that lasts, after what it had read", async (status) => {
    let hasEnded = false;
    const script = (peer, number) => {
      hasEnded = true;
      onceThenEnd(peer, number);
    };
    const { client } = await scripted(script, { answer: () => hasEnded && { status } });
    const watch = await watching(client, { tokenGraceMs: 50 });
    expect(await watch.read()).toMatchObject({ exitCode: 3, status });
    expect(watch.numbers()).toEqual([0]);
  });

  it("gives up after maxRetries attempts, and still reports the gap", async () => {
    const { client, posts } = await scripted(onceThenEnd, failing({ status: 503 }, { status: 503 }, { status: 503 }));
    const watch = await watching(client, { maxRetries: 2 });
    expect(await watch.read()).toMatchObject({ exitCode: 5, message: expect.stringMatching(/after 2 attempts.*503/) });
    expect([posts().length, watch.events("gap").length]).toEqual([3, 1]);
  });

  it("counts a connection that ends at once with no payload as a failed attempt", async () => {
    const { client, posts } = await scripted((peer, number) =>
      peer.socket.end(number < 3 ? numbered(number) : frame(hex("00"))),
    );
    const watch = await watching(client, { maxRetries: 2 });
    expect(await watch.read()).toMatchObject({ exitCode: 5 });
    expect([watch.numbers(), posts().length]).toEqual([[0, 1, 2], 5]);
  });
});

describe("the back-off", () => {
  it("is nothing after Reconnect, and else doubles with jitter up to 15 s", () => {
    const backoff = new Backoff();
    backoff.restart({ cause: "reconnect" }, 60_000);
    expect(backoff.next()).toBe(0);
    for (const most of [100, 200, 400, 800, 1600, 3200, 6400, 12_800, 15_000, 15_000]) {
      expect(backoff.next()).toSatisfy((delay) => delay >= most / 2 && delay <= most);
    }
  });

  it("grows when the service keeps saying Bye", () => {
    const backoff = new Backoff();
    for (const _ of upTo(12)) backoff.restart({ cause: "bye" }, 5);
    expect(backoff.next()).toBeGreaterThan(6000);
  });

  it("stops coming back at once to a service that only ever says Reconnect", () => {
    const backoff = new Backoff();
    for (const _ of upTo(10)) backoff.restart({ cause: "reconnect" }, 5);
    expect(backoff.next()).toBeGreaterThan(100);
  });
});
