import { describe, expect, it } from "vitest";
import { run } from "../support/cli.js";
import { scripted } from "../support/scripted.js";
import { frame, hex, SPATEM } from "../support/wire.js";

const HEX = SPATEM.toString("hex");
const SEND = ["stream", "send", "--as", "tlc", "--tlc", "NLZH0023"];
const greet = (peer) => peer.socket.write(frame(hex("00")));

describe("stream send", () => {
  it.each([
    [[], `054e4c5a483030323301`],
    [["--singleplex", "--payload-type", "0x12"], "0412"],
  ])("with %j writes the specified datagram, and then Bye", async (flags, start) => {
    const { env, peers } = await scripted(greet);
    expect((await run([...SEND, ...flags, HEX], { env })).code).toBe(0);
    await peers[0].closed;
    expect(peers[0].datagrams.slice(1).map((datagram) => datagram.toString("hex"))).toEqual([
      expect.stringMatching(new RegExp(`^${start}[0-9a-f]{16}${HEX}$`)),
      expect.stringMatching(/^02/),
    ]);
  });

  it("needs confirmation when the stream is not on this machine", async () => {
    const { env } = await scripted(greet, { details: { listener: { host: "exchange.invalid", port: 1 } } });
    expect(await run([...SEND, HEX], { env })).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/to exchange.invalid. These messages reach real intersections[\s\S]*--yes/),
    });
  });
});
