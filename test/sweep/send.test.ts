import { describe, expect, it } from "vitest";
import { decodeMessage } from "../../src/its/message.js";
import { watching } from "../stream/support.js";
import { eventually, run, scratch } from "../support/cli.js";
import { serve } from "../support/http.js";
import { exchange, fileWith } from "../support/sandbox.js";
import { scripted } from "../support/scripted.js";
import { frame, hex, SPATEM } from "../support/wire.js";

const HEX = SPATEM.toString("hex");
const SEND = ["stream", "send", "--as", "tlc", "--tlc", "NLZH0023"];
const greet = (peer) => peer.socket.write(frame(hex("00")));

describe("stream send", () => {
  it.each([
    [{ payloadRateLimit: 100, payloadRateLimitDuration: "PT1S" }, 100],
    [{ payloadThroughputLimit: 4, payloadThroughputLimitDuration: "PT1S" }, Math.floor(4000 / (22 + SPATEM.length))],
  ])("stays inside %j, by the times that it stamps", async (details, mostInASecond) => {
    const { env, peers } = await scripted(greet, { details });
    const { code } = await run(SEND, { env, input: `${HEX}\n`.repeat(180) });
    await peers[0].closed;
    const stamps = peers[0].of(0x05).map((datagram) => Number(datagram.readBigUInt64BE(10)));
    const inASecondFrom = (start) => stamps.filter((stamp) => stamp >= start && stamp < start + 1000).length;
    expect([code, stamps.length]).toEqual([0, 180]);
    expect(Math.max(...stamps.map(inASecondFrom))).toBeLessThanOrEqual(mostInASecond);
  });

  it("takes hex, base64 and JSON on stdin, and captures, as a TLC or a broker", async () => {
    const sandbox = await exchange({ simulate: false });
    const watch = await watching(sandbox.client, { all: true });
    watch.read();
    const message = decodeMessage(SPATEM);
    const input = [HEX, SPATEM.toString("base64"), JSON.stringify(message), JSON.stringify(message, null, 2)].join(
      "\n",
    );
    expect((await run([...SEND, "--json"], { env: sandbox.envAs("TLC_ADMIN"), input })).json).toMatchObject({
      records: 4,
    });
    const capture = fileWith(`${JSON.stringify({ tlc: "NLZH0025", payloadType: 9, payload: HEX })}\n`);
    expect(
      (await run(["stream", "send", "--as", "broker", "--input", capture], { env: sandbox.envAs("BROKER_SYSTEM") }))
        .code,
    ).toBe(0);
    await eventually(() => expect(watch.records()).toHaveLength(5));
    expect(watch.records().map(({ tlc, payloadType, payload }) => [tlc, payloadType, payload.toString("hex")])).toEqual(
      [...Array(4).fill(["NLZH0023", 1, HEX]), ["NLZH0025", 9, HEX]],
    );
  });

  it("asks for the TLCs of a followed folder, which it cannot read to the end first", async () => {
    const { env } = await scripted(greet);
    const { code, stderr } = await run(["stream", "send", "--as", "tlc", "--input", scratch(), "--follow"], { env });
    expect([code, stderr]).toEqual([2, expect.stringContaining("--tlc")]);
  });

  it("needs confirmation before any request when the API is not on this machine", async () => {
    const proxy = await serve(() => ({ status: 500 }));
    const env = { TLEX_URL: "http://exchange.invalid", TLEX_TOKEN: "token", HTTP_PROXY: proxy.url };
    const { code, stderr } = await run([...SEND, HEX, "--allow-http"], { env });
    expect([code, stderr]).toEqual([
      2,
      expect.stringContaining("Confirmation needed: Send as TLC to exchange.invalid"),
    ]);
  });

  it("claims no TLC for bad input", async () => {
    const { env, posts } = await scripted(greet);
    const bad = JSON.stringify({ ...decodeMessage(SPATEM), spat: { intersections: [] } });
    const { code, stderr } = await run(SEND, { env, input: `${HEX}\n${bad}\n` });
    expect([code, posts()]).toEqual([2, []]);
    expect(stderr).toMatch(/stdin, line 2 is not a message: .*spat.intersections/);
  });

  it("says how far it got when the service cuts it off", async () => {
    const { env } = await scripted(
      (peer) => greet(peer) && peer.socket.on("data", () => peer.socket.end(frame(hex("02"), "enough"))),
    );
    const { code, stderr } = await run(SEND, { env, input: `${HEX}\n`.repeat(5000) });
    expect(code).toBe(5);
    expect(stderr).toMatch(/ended after [\d,]+ payloads?: the service said Bye: enough/);
  });
});
