import { describe, expect, it, vi } from "vitest";
import { tlcIdentifiers } from "../../src/sandbox/identifiers.js";
import { resolveSelection } from "../../src/stream/selection.js";
import { eventually } from "../support/cli.js";
import { exchange } from "../support/sandbox.js";
import { watching } from "./support.js";

const registryOf = (identifiers) => identifiers.map((identifier) => ({ uuid: identifier, identifier }));
const sizes = async (client) =>
  (await client.sessions.list()).map(({ details }) => details.tlcIdentifiers.length).sort((a, b) => b - a);

describe("a selection", () => {
  const registry = registryOf(["NLZH0023", "7919000a", "79190014", "7a15000a", "a.b"]);

  it("matches case and patterns to the registry, each TLC once", () => {
    expect(resolveSelection({ tlcs: ["nlzh0023", "7919*", "7919000A", "a.?"] }, registry)).toEqual([
      "NLZH0023",
      "7919000a",
      "79190014",
      "a.b",
    ]);
  });

  it.each([
    [["8*"], /No registered TLC matches/],
    [["NLZH00233"], /not a TLC identifier/],
    [["7919000b"], /not registered/],
    [[], /No TLC selected/],
  ])("refuses %j", (tlcs, reason) => {
    expect(() => resolveSelection({ tlcs }, registry)).toThrow(reason);
  });

  it("shards with no overlap and about evenly, and moves no TLC when others are added", () => {
    const share = (tlcs, index, count = 4) =>
      resolveSelection({ all: true, shard: { index, count } }, registryOf(tlcs));
    const country = tlcIdentifiers(1236);
    const shares = [1, 2, 3, 4].map((index) => share(country, index));
    expect(shares.flat().sort()).toEqual([...country].sort());
    for (const each of shares) expect(Math.abs(each.length - 309)).toBeLessThan(50);
    expect(share(tlcIdentifiers(1300), 2)).toEqual(expect.arrayContaining(shares[1]));
    expect(shares[1]).toEqual(expect.arrayContaining(share(country, 2, 5)));
  });

  it("keeps the shards that were released, as machines on different releases must agree", () => {
    const shardOf = (tlc) =>
      [1, 2, 3, 4].find((index) => resolveSelection({ tlcs: [tlc], shard: { index, count: 4 } }).length);
    expect(["NLZH0023", "NLZH0024", "7919000a", "791901e0"].map(shardOf)).toEqual([2, 2, 2, 1]);
  });
});

describe("the whole registry", () => {
  it("spreads over sessions of at most 100 TLCs, which recover on their own", async () => {
    const { client, tlcs } = await exchange({ tlcs: 250, simulate: false });
    const watch = await watching(client, { all: true });
    watch.read();
    expect(await sizes(client)).toEqual([100, 100, 50]);
    expect([...watch.subscription.tlcs].sort()).toEqual([...tlcs].sort());
    const [victim] = await client.sessions.list();
    await client.sessions.delete(victim.token);
    await eventually(() => expect(watch.events("connected")).toHaveLength(4));
    expect(watch.events("gap")).toMatchObject([{ tlcs: victim.details.tlcIdentifiers }]);
  });

  it("is followed through PUT, and through a new session when the others are full", async () => {
    const sandbox = await exchange({ tlcs: 99, simulate: false });
    const { tlcs } = sandbox.clientAs("TLC_ADMIN");
    const watch = await watching(sandbox.client, { all: true, refreshMs: 50 });
    watch.read();
    const first = await tlcs.create("new00001");
    await eventually(() => expect(watch.events("scope")).toMatchObject([{ added: ["new00001"], removed: [] }]));
    expect(sandbox.stats().sessions).toBe(1);
    sandbox.publish("new00001", 1, Buffer.from("hello"));
    await eventually(() => expect(watch.records()).toMatchObject([{ tlc: "new00001" }]));

    const second = await tlcs.create("new00002");
    await eventually(() => expect(watch.events("connected")).toHaveLength(2));
    expect(await sizes(sandbox.client)).toEqual([100, 1]);
    expect(watch.events("gap")).toEqual([]);
    for (const { uuid } of [first, second]) await tlcs.delete(uuid);
    await eventually(() =>
      expect(
        watch
          .events("scope")
          .flatMap(({ removed }) => removed)
          .sort(),
      ).toEqual(["new00001", "new00002"]),
    );
    await eventually(async () => expect(await sizes(sandbox.client)).toEqual([99]));
    expect(watch.events("gap")[0].reason).toContain("TLC_DELETED");
  });

  it("does not let a TLC that was unregistered keep the others from reconnecting", async () => {
    const sandbox = await exchange({ simulate: false });
    const { tlcs } = sandbox.clientAs("TLC_ADMIN");
    const watch = await watching(sandbox.client, { tlcs: ["NLZH0023", "NLZH0024"] });
    watch.read();
    await tlcs.delete((await tlcs.list())[1].uuid);
    sandbox.inject("reconnect");
    await eventually(() => expect(watch.events("connected").at(-1).tlcs).toEqual(["NLZH0023"]));
  });

  it("waits apart for a TLC that another program took over, and goes on with the rest", async () => {
    const sandbox = await exchange({ simulate: false, limits: { listenerExpiryMs: 60_000 } });
    const { sessions } = sandbox.client;
    const watch = await watching(sandbox.client, { all: true });
    watch.read();
    const [ours] = await sessions.list();
    await sessions.update(ours, ["NLZH0023", "NLZH0025"]);
    const theirs = await sessions.create({ domain: "test", tlcs: ["NLZH0024"] });
    sandbox.inject("reconnect");
    await eventually(() => expect(watch.events("connected")[1].tlcs).toEqual(["NLZH0023", "NLZH0025"]));
    await eventually(() => expect(watch.warnings.at(-1)).toMatch(/connect NLZH0024. .* holds NLZH0024$/));

    await sessions.delete(theirs.token);
    await eventually(() => expect(watch.events("connected")[2].tlcs).toEqual(["NLZH0024"]));
    const [short, long, ...others] = watch.events("gap");
    expect([short.tlcs, long.tlcs, long.from, others]).toEqual([
      ["NLZH0023", "NLZH0025"],
      ["NLZH0024"],
      short.from,
      [],
    ]);
    expect(watch.events("scope")).toEqual([]);
  });

  it("does not let a new TLC that another program holds keep other new ones out", async () => {
    const sandbox = await exchange({ simulate: false, limits: { listenerExpiryMs: 60_000 } });
    const { tlcs } = sandbox.clientAs("TLC_ADMIN");
    for (const identifier of ["taken", "free"]) await tlcs.create(identifier);
    const theirs = await sandbox.client.sessions.create({ domain: "test", tlcs: ["taken"] });
    vi.spyOn(sandbox.client.tlcs, "list").mockResolvedValueOnce((await tlcs.list()).slice(0, 3));
    const watch = await watching(sandbox.client, { all: true, refreshMs: 50 });
    watch.read();
    await eventually(() => expect(watch.events("scope")).toMatchObject([{ added: ["free"] }]));
    await sandbox.client.sessions.delete(theirs.token);
    await eventually(() => expect(watch.events("scope")).toMatchObject([{}, { added: ["taken"] }]));
    expect([await sizes(sandbox.client), watch.events("gap")]).toEqual([[4, 1], []]);
  });

  it("frees every TLC when one of its first attempts is refused", async () => {
    const { client, tlcs } = await exchange({ tlcs: 150, simulate: false, limits: { listenerExpiryMs: 60_000 } });
    await client.sessions.create({ domain: "test", tlcs: tlcs.slice(-1) });
    await expect(watching(client, { all: true })).rejects.toMatchObject({ code: "tlc_in_use" });
    expect(await sizes(client)).toEqual([1]);
  });
});
