import { setTimeout as sleep } from "node:timers/promises";
import type { TLSSocket } from "node:tls";
import { describe, expect, it } from "vitest";
import { frame, hex, payloadFrame, time } from "../support/wire.js";
import { start, until, unwrap } from "./support.js";

const A = "NLZH0023";
const B = "NLZH0024";

describe("routing", () => {
  it("carries payloads between a singleplex TLC and a broker, and both to a monitor", async () => {
    const bench = await start();
    const tlc = await bench.open("TLC", A);
    const broker = await bench.open("Broker", [A, B]);
    const monitor = await bench.open("Monitor", [A]);
    const before = Date.now();

    tlc.socket.write(hex("aabb 000c 04 01 00000000000003e8 cafe"));
    expect(await broker.receive(0x05)).toEqual([hex("05 4e4c5a4830303233 01 00000000000003e8 cafe")]);
    broker.socket.write(payloadFrame(A, 0x12, hex("beef"), 2000));
    expect(await tlc.receive(0x04)).toEqual([hex("04 12 00000000000007d0 beef")]);

    const seen = (await monitor.receive(0x05, 2)).map(unwrap);
    expect(seen).toMatchObject([
      { tlc: A, outerType: 0xf0, origin: 1000, publisher: tlc.token, payloadType: 0x01, payload: hex("cafe") },
      { tlc: A, outerType: 0xf0, origin: 2000, publisher: broker.token, payloadType: 0x12, payload: hex("beef") },
    ]);
    expect(seen.every(({ published, sent }) => before <= published && published <= sent)).toBe(true);
    expect([tlc.version, broker.of(0x05).length]).toEqual([1, 1]);
    expect(bench.sandbox.stats()).toMatchObject({ published: 2, written: 4, connected: 3 });
  });

  it("drops what is out of scope, reserved or too long for an envelope, and skips unknown datagrams", async () => {
    const bench = await start();
    const tlc = await bench.open("TLC", [A]);
    const monitor = await bench.open("Monitor", [A, B]);
    tlc.socket.write(payloadFrame(B, 1, hex("01")));
    tlc.socket.write(payloadFrame(A, 0xf1, hex("02")));
    tlc.socket.write(payloadFrame(A, 1, Buffer.alloc(65_517)));
    tlc.socket.write(frame(hex("7f")));
    tlc.socket.write(payloadFrame(A, 1, hex("03")));
    expect((await monitor.receive(0x05)).map(unwrap)).toMatchObject([{ payload: hex("03") }]);
    expect(bench.sandbox.stats().refused).toBe(3);
  });

  it("resends the last MAPEM to a new session and for an added TLC, and follows the new scope", async () => {
    const bench = await start();
    bench.sandbox.publish(A, 0x00, hex("a1"), 1000);
    bench.sandbox.publish(A, 0x00, hex("a2"), 2000);
    bench.sandbox.publish(A, 0x01, hex("a3"), 3000);
    bench.sandbox.publish(B, 0x00, hex("b1"), 4000);
    const monitor = await bench.open("Monitor", [A]);
    await bench.call("MONITOR_SYSTEM", "PUT", `/sessions/${monitor.token}`, {
      securityMode: "NONE",
      tlcIdentifiers: [B],
    });
    bench.sandbox.publish(A, 0x01, hex("a4"));
    bench.sandbox.publish(B, 0x01, hex("b2"));
    expect((await monitor.receive(0x05, 3)).map(unwrap)).toMatchObject([
      { tlc: A, publisher: "", origin: 2000, payload: hex("a2") },
      { tlc: B, publisher: "", origin: 4000, payload: hex("b1") },
      { tlc: B, publisher: expect.stringMatching(/^[\w-]{43}$/), payload: hex("b2") },
    ]);
  });
});

describe("connecting", () => {
  it("closes without a Bye on a token that is unknown, used or for the other security mode", async () => {
    const bench = await start();
    const first = await bench.open("Monitor", [A]);
    const secure = await bench.create("Monitor", [B], "TLSv1.2");
    for (const token of ["nonsense", first.token, secure.body.token]) {
      const client = bench.dial(token);
      await client.closed;
      expect([client.version, client.datagrams]).toEqual([1, []]);
    }
    expect(first.socket.destroyed).toBe(false);
  });

  it("lets an unused listener expire", async () => {
    const bench = await start({ limits: { listenerExpiryMs: 30 } });
    const { token } = (await bench.create("Monitor", [A])).body;
    expect(await bench.endReason(token)).toMatch(/expired/);
    const late = bench.dial(token);
    await late.closed;
    expect(late.datagrams).toEqual([]);
    expect(await bench.log(token)).toMatchObject({ connected: null, remoteAddress: null });
    expect((await bench.create("Monitor", [A])).status).toBe(200);
  });

  it("speaks TLS 1.2 with the specified cipher, and no other", async () => {
    const bench = await start();
    const monitor = await bench.open("Monitor", [A], "TLSv1.2");
    const socket = monitor.socket as TLSSocket;
    expect([socket.getProtocol(), socket.getCipher().standardName]).toEqual([
      "TLSv1.2",
      "TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256",
    ]);
    await expect(bench.dialTls("x", { servername: "localhost" })).resolves.toBeDefined();
    await expect(bench.dialTls("x", { minVersion: "TLSv1.3" })).rejects.toThrow();
    await expect(bench.dialTls("x", { ciphers: "ECDHE-RSA-AES256-GCM-SHA384" })).rejects.toThrow();
  });

  it("says Bye when a session is deleted, and when it closes", async () => {
    const bench = await start();
    const deleted = await bench.open("Monitor", [A]);
    const remaining = await bench.open("Monitor", [B]);
    await bench.call("MONITOR_ADMIN", "DELETE", `/sessions/${deleted.token}`);
    await bench.sandbox.close();
    await Promise.all([deleted.closed, remaining.closed]);
    expect(String(deleted.datagrams.at(-1))).toBe("\x02The session was deleted through the API");
    expect(String(remaining.datagrams.at(-1))).toBe("\x02The sandbox is shutting down");
  });
});

describe("enforcement", () => {
  it.each([
    ["Monitor", [A], payloadFrame(A, 1, hex("00")), /can only receive/],
    ["TLC", [A], frame(hex("04 01"), time(0)), /0x04 in a TCPStreaming_Multiplex/],
    ["TLC", A, payloadFrame(A, 1, hex("00")), /0x05 in a TCPStreaming_Singleplex/],
    ["Broker", [A], hex("aabc 0001 00"), /lost framing/],
    ["Broker", [A], hex("aabb 0000"), /empty frame/],
    ["Broker", [A], frame(hex("07 00")), /needs at least 25/],
  ] as const)("ends a %s session for a violation (%#)", async (type, tlcs, bytes, reason) => {
    const bench = await start();
    const client = await bench.open(type, typeof tlcs === "string" ? tlcs : [...tlcs]);
    client.socket.write(bytes);
    await client.closed;
    expect(await bench.endReason(client.token)).toMatch(reason);
  });

  it("cuts a client when the mean of its clock differences passes the limit", async () => {
    const bench = await start({ limits: { timestampsIntervalMs: 20 } });
    const client = await bench.open("Monitor", [A]);
    async function answer(request: number, skew: number) {
      const t0 = (await client.receive(0x06, request)).at(-1)!.subarray(1);
      client.socket.write(frame(hex("07"), t0, time(Date.now() + skew), time(Date.now() + skew)));
    }
    await answer(1, 0);
    await answer(2, 5000);
    await client.receive(0x06, client.of(0x06).length + 2);
    await answer(3, -7000);
    await client.closed;
    expect(await bench.endReason(client.token)).toMatch(/^Average clock difference in the last 60 seconds/);
  });

  it.each([
    [{ payloadRateLimit: 2 }, "payload rate in the last 5 seconds has exceeded the limit by 0.200000 payload/s"],
    [{ payloadThroughputLimit: 1 }, "payload throughput in the last 5 seconds has exceeded the limit by 0.100000 KB/s"],
  ])("allows exactly %o, then cuts without warning", async (limits, reason) => {
    const bench = await start({ limits });
    const client = await bench.open("TLC", [A]);
    client.socket.write(Buffer.concat(Array(12).fill(payloadFrame(A, 1, Buffer.alloc(500)))));
    await client.closed;
    expect([bench.sandbox.stats().published, client.of(0x02)]).toEqual([10, []]);
    expect(await bench.endReason(client.token)).toBe(`Average ${reason}`);
  });

  it("forgets payloads that have left the window", async () => {
    const bench = await start({ limits: { payloadRateLimit: 40, payloadRateWindowMs: 50 } });
    const client = await bench.open("TLC", [A]);
    for (const total of [2, 4, 6]) {
      client.socket.write(Buffer.concat(Array(2).fill(payloadFrame(A, 1, hex("00")))));
      await until(() => expect(bench.sandbox.stats().published).toBe(total));
      await sleep(60);
    }
  });

  it("cuts a client that does not read", async () => {
    const bench = await start({ limits: { backlogBytes: 100_000 } });
    const client = await bench.open("Monitor", [A]);
    client.socket.pause();
    await until(() => {
      for (let i = 0; i < 10; i++) bench.sandbox.publish(A, 1, Buffer.alloc(60_000));
      expect(bench.sandbox.stats().connected).toBe(0);
    });
    expect(await bench.endReason(client.token)).toMatch(/does not read/);
  });
});
