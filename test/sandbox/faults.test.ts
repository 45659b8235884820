import { describe, expect, it } from "vitest";
import { hex } from "../support/wire.js";
import { start, until, unwrap } from "./support.js";

const A = "NLZH0023";

async function monitored(securityMode?: string) {
  const bench = await start();
  const client = await bench.open("Monitor", [A], securityMode);
  const publish = (payload: string) => bench.sandbox.publish(A, 0x01, hex(payload));
  const payloads = () => client.of(0x05).map((datagram) => unwrap(datagram).payload.toString("hex"));
  return { bench, sandbox: bench.sandbox, client, publish, payloads };
}

describe("faults", () => {
  it("reconnect is the last thing sent, and the reason in the log", async () => {
    const { bench, sandbox, client, publish, payloads } = await monitored();
    publish("01");
    sandbox.inject("reconnect");
    publish("02");
    await client.receive(0x03);
    client.socket.end();
    await client.closed;
    expect([payloads(), client.datagrams.at(-1)]).toEqual([["01"], hex("03")]);
    expect(await bench.endReason(client.token)).toMatch(/asked to reconnect/);
  });

  it.each(["NONE", "TLSv1.2"])("reset cuts a %s connection inside a frame, and counts whole payloads", async (mode) => {
    const { sandbox, client, publish, payloads } = await monitored(mode);
    publish("01");
    publish("02");
    sandbox.inject("reset");
    publish("03");
    await client.closed;
    expect([payloads(), client.rest[0], client.of(0x02)]).toEqual([["01", "02"], 0xaa, []]);
    expect(sandbox.stats()).toMatchObject({ published: 3, written: 2, connected: 0, faults: 1 });
  });

  it("garbage breaks the framing", async () => {
    const { sandbox, client } = await monitored();
    sandbox.inject("garbage");
    await until(() => expect(client.rest.length).toBeGreaterThanOrEqual(4));
    expect(client.rest.readUInt16BE(0)).not.toBe(0xaabb);
  });

  it("silence loses what is published while it lasts", async () => {
    const { sandbox, publish, payloads } = await monitored();
    sandbox.inject({ name: "silence", forMs: 100 });
    publish("01");
    await until(() => {
      publish("02");
      expect(payloads()).toContain("02");
    });
    expect(payloads()).not.toContain("01");
  });

  it("corrupt cuts payloads short inside sound frames, for a while", async () => {
    const { sandbox, publish, payloads } = await monitored();
    sandbox.inject({ name: "corrupt", forMs: 100 });
    await until(() => {
      publish("01020304");
      expect(payloads()).toContain("01020304");
    });
    expect(payloads()[0]).toBe("0102");
  });

  it("outage answers 503 or drops the request, and spares the streams", async () => {
    const { bench, sandbox, client, publish } = await monitored();
    const status = async () => (await bench.call("MONITOR_ADMIN", "GET", "/tlcs").catch(() => undefined))?.status;
    sandbox.inject({ name: "outage", forMs: 60_000 });
    expect([await status(), await status(), await status()]).toEqual([503, 503, undefined]);
    publish("01");
    await client.receive(0x05);
    sandbox.inject({ name: "outage", forMs: 10 });
    await until(async () => expect(await status()).toBe(200));
  });

  it("unauthorized and forbidden refuse a good token for a while, the second as a proxy does", async () => {
    const { sandbox } = await start();
    const ask = () => fetch(`${sandbox.url}/tlcs`, { headers: { "X-Authorization": sandbox.token } });
    for (const [name, status, type] of [
      ["unauthorized", 401, "application/json"],
      ["forbidden", 403, "text/html"],
    ] as const) {
      sandbox.inject({ name, forMs: 60_000 });
      const refusal = await ask();
      expect([refusal.status, refusal.headers.get("content-type")]).toEqual([status, type]);
      sandbox.inject({ name, forMs: 0 });
      expect((await ask()).status).toBe(200);
    }
  });

  it("refuse ends the sessions of the last TLC, and keeps only that TLC out", async () => {
    const bench = await start();
    const client = await bench.open("Monitor", [A, "NLZH0025"]);
    bench.sandbox.inject({ name: "refuse", forMs: 60_000 });
    await client.closed;
    expect((await bench.create("Monitor", [A, "NLZH0025"])).status).toBe(400);
    expect((await bench.create("Monitor", [A, "NLZH0024"])).status).toBe(200);
  });

  it("shrink cuts one answer of the registry short", async () => {
    const bench = await start();
    const count = async () => (await bench.call("MONITOR_ADMIN", "GET", "/tlcs")).body.length;
    bench.sandbox.inject("shrink");
    expect([await count(), await count()]).toEqual([1, 3]);
  });

  it("rotate hands out a new token, and the old one stops working", async () => {
    const handed: string[] = [];
    const bench = await start({ onRotate: (token) => handed.push(token) });
    bench.sandbox.inject("rotate");
    const status = async (token: string) => (await bench.call(token, "GET", "/tlcs")).status;
    expect([await status(bench.sandbox.token), await status(handed[0])]).toEqual([401, 200]);
  });

  it("recur at their period", async () => {
    const bench = await start({ faults: [{ name: "bye", everyMs: 50 }] });
    for (let round = 0; round < 2; round++) {
      const client = await bench.open("Monitor", [A]);
      await client.closed;
      expect(String(client.datagrams.at(-1))).toMatch(/maintenance/);
    }
  });
});
