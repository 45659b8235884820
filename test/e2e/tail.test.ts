import { stripVTControlCharacters } from "node:util";
import { describe, expect, it } from "vitest";
import { run, shell } from "../support/cli.js";
import { exchange } from "../support/sandbox.js";
import { scripted } from "../support/scripted.js";
import { Key, terminal } from "../support/terminal.js";
import { frame, hex, monitorFrame, payloadFrame, SPATEM } from "../support/wire.js";

const TAIL = ["stream", "tail", "--tlc", "NLZH0023"];
const sending =
  (...frames) =>
  (peer) =>
    peer.socket.write(Buffer.concat(frames));

describe("against bytes from the specification", () => {
  it("asks for a session, presents its token, prints the record and says Bye", async () => {
    const { env, peers, posts } = await scripted(sending(monitorFrame("NLZH0023", SPATEM)));
    const { code, lines, stderr } = await run(["stream", "tail", "--tlc", "nlzh0023", "--json", "--count", "1"], {
      env,
    });
    expect([code, stderr]).toEqual([0, ""]);
    expect(posts()[0].headers["x-authorization"]).toBe("the-secret-token");
    expect(JSON.parse(posts()[0].body)).toEqual({
      domain: "test",
      type: "Monitor",
      protocol: "TCPStreaming_Multiplex",
      details: { securityMode: "NONE", tlcIdentifiers: ["NLZH0023"] },
    });
    const [{ received }] = lines;
    expect(lines).toEqual([
      {
        time: new Date(received).toISOString(),
        ...{ tlc: "NLZH0023", type: "SPATEM", payloadType: 1, size: SPATEM.length },
        ...{ origin: 1000, published: 1010, sent: 1020, received, latencyMs: received - 1000 },
        ...{ publisher: "publisher", resent: false },
        message: { header: { protocolVersion: 1, messageId: 4, stationId: 23 }, spat: expect.any(Object) },
      },
    ]);
    await peers[0].closed;
    expect(peers[0].version).toBe(1);
    expect(peers[0].datagrams[0].toString()).toBe("\x01session-0");
    expect(peers[0].datagrams.at(-1)[0]).toBe(0x02);
  });

  it("loses only the record to a bad envelope, datagram or payload, and skips unknown datagrams", async () => {
    const { env } = await scripted(
      sending(
        payloadFrame("NLZH0023", 0xf0, hex("000000ff 61")),
        frame(hex("42 0102")),
        frame(hex("05"), "NLZH0023", hex("01")),
        monitorFrame("NLZH0023", SPATEM.subarray(0, 12)),
        monitorFrame('t"\x1b', SPATEM, { publisher: "" }),
        payloadFrame("NLZH0023", 7, hex("cafe")),
      ),
    );
    const { lines } = await run([...TAIL, "--json", "--count", "5"], { env });
    expect(lines).toMatchObject([
      { type: "UNKNOWN", payloadType: 0xf0, payload: "000000ff61", error: expect.stringContaining("envelope") },
      { tlc: "NLZH0023", payload: "054e4c5a483030323301", error: expect.stringContaining("needs at least 18") },
      {
        type: "SPATEM",
        payload: SPATEM.toString("hex", 0, 12),
        error: expect.stringContaining("spat.intersections[0]"),
      },
      { tlc: 't"\x1b', resent: true, latencyMs: null, message: expect.any(Object) },
      { type: "UNKNOWN", payloadType: 7, payload: "cafe", published: null, sent: null, publisher: null, resent: false },
    ]);
  });

  it("fails at once when the first connection is refused", async () => {
    const { env, posts } = await scripted((peer) => peer.socket.end());
    const { code, stderr } = await run(TAIL, { env });
    expect([code, posts().length]).toEqual([5, 1]);
    expect(stderr).toMatch(/Cannot open the stream.*closed without Bye\nA session's token works once/);
  });
});

describe("against the sandbox", () => {
  it("ends quietly when the pipe closes", async () => {
    const { env, client } = await exchange();
    const { code, stdout, stderr } = await shell("tlex stream tail --tlc NLZH0023 --json | head -1", { env });
    expect([code, stderr, stdout.split("\n").length]).toEqual([0, "", 2]);
    expect(await client.sessions.list()).toEqual([]);
  });

  it("fits 80 columns without colour, and gives a total on Ctrl-C", async () => {
    const screen = terminal([...TAIL, "--demo"], { env: { NO_COLOR: "1" } });
    await screen.sees(/SPATEM .* 02:[GAR][\s\S]* 48:[GAR]/);
    screen.type(Key.ctrlC);
    expect(await screen.exited).toBe(0);
    expect(screen.screen()).toMatch(/\d+ messages \(.*\) in .*\.$/);
    expect(screen.raw()).not.toMatch(/\[\d+m/);
    expect(
      screen
        .raw()
        .split("\r\n")
        // A slow start shows a spinner, which redraws its line from the first column.
        .flatMap((line) => line.split("\x1b[1G").map(stripVTControlCharacters))
        .filter((line) => line.replace("^C", "").length > 80),
    ).toEqual([]);
  });
});
