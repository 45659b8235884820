import { afterEach, describe, expect, it, vi } from "vitest";
import { Driver } from "../../src/sandbox/driver.js";
import { hex, payloadFrame } from "../support/wire.js";
import { start, until, unwrap } from "./support.js";

const A = "NLZH0023";

describe("simulated intersections on the exchange", () => {
  it("greet a monitor with the old MAPEM, then SPATEMs, and are silent while nobody listens", async () => {
    const published: string[] = [];
    const bench = await start({ simulate: true, onPublish: (tlc) => published.push(tlc) });
    const monitor = await bench.open("Monitor", [A]);
    const [map, spat] = (await monitor.receive(0x05, 2)).map(unwrap);
    expect([map!.publisher, map!.payloadType, map!.payload.subarray(0, 2)]).toEqual(["", 0x00, hex("01 05")]);
    expect(map!.sent - map!.published).toBeGreaterThan(60_000);
    expect([spat!.publisher.length, spat!.payloadType, spat!.payload.subarray(0, 2)]).toEqual([43, 0x01, hex("01 04")]);
    expect([spat!.origin < spat!.published, spat!.published <= spat!.sent]).toEqual([true, true]);
    expect(new Set(published)).toEqual(new Set([A]));
  });

  it("yield to a client that connects as that TLC, and come back with their MAPEM", async () => {
    const bench = await start({ simulate: true });
    const tlc = await bench.open("TLC", [A]);
    const monitor = await bench.open("Monitor", [A, "NLZH0024"]);
    const heard = (from: string) =>
      monitor
        .of(0x05)
        .map(unwrap)
        .filter((payload) => payload.tlc === from);
    tlc.socket.write(payloadFrame(A, 0x00, hex("cafe")));
    await until(() => expect([heard(A).length > 0, heard("NLZH0024").length > 3]).toEqual([true, true]));
    expect(heard(A)).toMatchObject([{ publisher: tlc.token }]);

    tlc.socket.destroy();
    await until(() => expect(heard(A).length).toBeGreaterThan(2));
    expect(
      heard(A)
        .slice(1, 3)
        .map(({ payload }) => payload.toString("hex", 0, 2)),
    ).toEqual(["0105", "0104"]);
  });

  it("do not speak for a TLC that was registered through the API", async () => {
    const bench = await start({ simulate: true });
    const [{ uuid }] = (await bench.call("TLC_ADMIN", "GET", "/tlcs")).body;
    await bench.call("TLC_ADMIN", "DELETE", `/tlcs/${uuid}`);
    for (const identifier of [A, "tlc_0001"]) await bench.call("TLC_ADMIN", "POST", "/tlcs", { identifier });
    const monitor = await bench.open("Monitor", [A, "tlc_0001", "NLZH0024"]);
    const heard = (await monitor.receive(0x05, 4)).map((datagram) => unwrap(datagram).tlc);
    expect(new Set(heard)).toEqual(new Set(["NLZH0024"]));
  });
});

describe("the driver", () => {
  afterEach(() => vi.useRealTimers());

  it.each([3_600_000, -3_600_000])("neither floods nor falls silent when the clock jumps by %i ms", (jump) => {
    vi.useFakeTimers();
    const driver = new Driver({ tlcs: 1 });
    let spats = 0;
    driver.start(
      () => true,
      ({ payloadType }) => {
        if (payloadType === 0x01) spats++;
      },
    );
    vi.advanceTimersByTime(1050);
    vi.setSystemTime(Date.now() + jump);
    vi.advanceTimersByTime(1000);
    driver.stop();
    expect(spats).toBe(21);
  });
});
