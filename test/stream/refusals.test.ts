import { describe, expect, it, vi } from "vitest";
import { AppError } from "../../src/kit/errors.js";
import { tlcIdentifiers } from "../../src/sandbox/identifiers.js";
import { Halving } from "../../src/stream/halving.js";
import { eventually } from "../support/cli.js";
import { exchange } from "../support/sandbox.js";
import { scripted } from "../support/scripted.js";
import { frame, hex } from "../support/wire.js";
import { numbered, watching } from "./support.js";

const HUNDRED = tlcIdentifiers(100);

/** An exchange that refuses any list with a TLC of `state.refused`, and never says which one it minds. */
async function picky(status, { registry = HUNDRED.map((identifier) => ({ identifier })), updates = true } = {}) {
  const state = { refused: [], requests: 0 };
  const answer = ({ method, path, body }) => {
    if (path.endsWith("/tlcs")) return { json: registry.map((tlc) => ({ uuid: "u", domain: "test", ...tlc })) };
    if (method === "GET") return undefined;
    state.requests++;
    if (state.isDown) return { status: 503 };
    if (method === "PUT" && !updates) return { status: 501 };
    if (state.refused.some((tlc) => body.includes(tlc))) return { status, json: { message: "Not permitted" } };
    return method === "PUT" ? { status: 204 } : undefined;
  };
  const service = await scripted((peer) => peer.socket.write(numbered(0)), { answer });
  return { ...service, state, reconnect: () => service.peers[0].socket.write(frame(hex("03"))) };
}

describe("one refused TLC of 100", () => {
  it.each([400, 403, 404, 500])("is found after a %i, and waited for apart with a gap of its own", async (status) => {
    const { client, state, reconnect } = await picky(status);
    const watch = await watching(client, { all: true });
    watch.read();
    state.refused = [HUNDRED[37]];
    reconnect();
    await eventually(() => expect(watch.events("connected")).toHaveLength(2));
    expect(watch.events("connected")[1].tlcs.toSorted()).toEqual(HUNDRED.toSpliced(37, 1).sort());
    expect(state.requests).toBeLessThan(30);
    await eventually(() => expect(watch.warnings.at(-1)).toContain(`connect ${HUNDRED[37]}. `));

    state.refused = [];
    await eventually(() => expect(watch.events("connected")[2].tlcs).toEqual([HUNDRED[37]]));
    const [others, own] = watch.events("gap");
    expect(others.tlcs).toHaveLength(99);
    expect(own).toMatchObject({ tlcs: [HUNDRED[37]], from: others.from, reason: expect.stringMatching(/permitted/) });
    expect(watch.events("scope")).toEqual([]);
  });

  it("shares a session with the others again after an outage that cuts both", async () => {
    const { client, state, peers } = await picky(400);
    state.refused = [HUNDRED[5]];
    const watch = await watching(client, { all: true, keepGoing: true });
    watch.read();
    state.refused = [];
    await eventually(() => expect(watch.events("connected")).toHaveLength(2));
    state.isDown = true;
    for (const { socket } of peers) socket.destroy();
    await eventually(() => expect(watch.warnings.at(-1)).toMatch(/and 97 more.*503/));
    state.isDown = false;
    await eventually(() => expect(watch.events("connected")[2].tlcs.toSorted()).toEqual(HUNDRED.toSorted()));
    expect(watch.events("gap").map(({ tlcs }) => tlcs.length)).toEqual([1, 100]);
    expect(watch.events("scope")).toEqual([]);
  });

  it("is found also when sessions cannot be updated", async () => {
    const { client, state } = await picky(400, { updates: false });
    state.refused = [HUNDRED[0]];
    const watch = await watching(client, { all: true, keepGoing: true });
    watch.read();
    await eventually(() => expect(watch.events("connected").flatMap(({ tlcs }) => tlcs)).toHaveLength(99));
  });

  it("fails a first attempt, unless the run is to keep going", async () => {
    const { client, state } = await picky(403);
    state.refused = [HUNDRED[99]];
    await expect(watching(client, { all: true })).rejects.toMatchObject({ exitCode: 3 });
    const watch = await watching(client, { all: true, keepGoing: true, maxRetries: 1 });
    const ended = watch.read();
    await eventually(() => expect(watch.warnings).toHaveLength(1));
    await watch.subscription.close();
    expect(await ended).toBeUndefined();
    expect(watch.events("connected").map(({ tlcs }) => tlcs.length)).toEqual([99]);
    expect(watch.events("gap")).toMatchObject([{ tlcs: [HUNDRED[99]] }]);
  });

  it("harms nothing when it is a V-Log entry that nobody named", async () => {
    const registry = [{ identifier: "NLZH0023" }, { identifier: "vlog0001", type: "VLOG" }];
    const { client, state } = await picky(400, { registry });
    state.refused = ["vlog0001"];
    const watch = await watching(client, { all: true });
    expect(watch.subscription.tlcs).toEqual(["NLZH0023"]);
    await Promise.all([watch.read(), watch.subscription.close()]);
    expect(watch.events("gap")).toEqual([]);
    await expect(watching(client, { tlcs: ["NLZH0023", "vlog0001"] })).rejects.toMatchObject({ status: 400 });
  });
});

it("a service that refuses nearly everything gets few requests at a time, and its one good TLC is found", async () => {
  const answer = async (tlcs) => {
    if (tlcs.join() !== HUNDRED[70]) throw new AppError("No", { code: "refused", status: 400 });
    return { token: "t" };
  };
  const create = vi.fn(({ tlcs }) => answer(tlcs));
  const halving = new Halving({ create, update: (_, tlcs) => answer(tlcs) }, {}, new AbortController().signal);
  expect([await halving.search(HUNDRED), create.mock.calls.length]).toEqual([undefined, 16]);
  await eventually(async () => expect((await halving.search(HUNDRED)).details.tlcIdentifiers).toEqual([HUNDRED[70]]));
});

describe("a refused token", () => {
  it.each(["unauthorized", "forbidden"])("ends nothing while %s passes, on a refresh or a reconnect", async (name) => {
    const sandbox = await exchange({ simulate: false });
    const watch = await watching(sandbox.client, { all: true, refreshMs: 20 });
    watch.read();
    sandbox.inject({ name, forMs: 60_000 });
    await eventually(() => expect(watch.warnings[0]).toMatch(/not followed for now/));
    expect(watch.events("disconnected")).toEqual([]);
    sandbox.inject("reconnect");
    await eventually(() => expect(watch.warnings[1]).toMatch(/Still trying.*stays refused for 10m/));
    sandbox.inject({ name, forMs: 0 });
    await eventually(() => expect(watch.events("connected")).toHaveLength(2));
    expect(watch.events("gap")).toMatchObject([{ tlcs: sandbox.tlcs }]);
  });

  it("ends the run with exit 3 when it may list sessions but no longer make one", async () => {
    const { client, state, reconnect } = await picky(403);
    const watch = await watching(client, { tlcs: HUNDRED.slice(0, 2), tokenGraceMs: 50 });
    state.refused = HUNDRED;
    reconnect();
    expect(await watch.read()).toMatchObject({ exitCode: 3, status: 403 });
  });

  it("is read again, and the new one is used", async () => {
    const sandbox = await exchange({ simulate: false });
    const watch = await watching(sandbox.client, { readToken: async () => sandbox.tokens.MONITOR_ADMIN });
    watch.read();
    sandbox.inject("rotate");
    sandbox.inject("reconnect");
    await eventually(() => expect(watch.events("connected")).toHaveLength(2));
  });

  it("ends healthy streams with exit 3 once it has stayed revoked, but a proxy's 403 does not", async () => {
    const sandbox = await exchange({ simulate: false });
    const reads = vi.spyOn(sandbox.client.tlcs, "list");
    const readToken = () => Promise.reject(new Error("The vault is locked"));
    const watch = await watching(sandbox.client, { refreshMs: 20, tokenGraceMs: 50, readToken });
    const ended = watch.read();
    sandbox.inject({ name: "forbidden", forMs: 60_000 });
    await eventually(() => expect(reads.mock.calls.length).toBeGreaterThan(8));
    expect(watch.warnings).toContain("Cannot read the token again. The vault is locked.");
    sandbox.inject({ name: "forbidden", forMs: 0 });
    sandbox.inject("rotate");
    expect(await ended).toMatchObject({ exitCode: 3, status: 401 });
  });
});

describe("the registry", () => {
  it("drops no TLC for one short answer", async () => {
    const sandbox = await exchange({ simulate: false });
    const reads = vi.spyOn(sandbox.client.tlcs, "list");
    const watch = await watching(sandbox.client, { all: true, refreshMs: 20 });
    sandbox.inject("shrink");
    await eventually(() => expect(reads.mock.calls.length).toBeGreaterThan(4));
    expect(reads.mock.settledResults.map(({ value }) => value?.length)).toContain(1);
    expect(watch.told.map(({ event }) => event)).toEqual(["connected"]);
  });

  it("may lack a named TLC when the run is to keep going, which joins once it is registered", async () => {
    const sandbox = await exchange({ simulate: false });
    const watch = await watching(sandbox.client, { tlcs: ["NLZH0023", "LATE0001"], keepGoing: true, refreshMs: 20 });
    watch.read();
    expect(watch.warnings[0]).toBe('TLC "LATE0001" is not registered.');
    await sandbox.clientAs("TLC_ADMIN").tlcs.create("late0001");
    await eventually(() => expect(watch.events("scope").flatMap(({ added }) => added)).toEqual(["late0001"]));
    await eventually(() => expect(watch.events("gap")).toMatchObject([{ tlcs: ["LATE0001"] }]));
  });
});

it("an unknown datagram type is one warning, however often it comes", async () => {
  const frames = [frame(hex("2a01")), frame(hex("2a02")), frame(hex("2b")), numbered(1)];
  const { client } = await scripted((peer) => peer.socket.write(Buffer.concat(frames)));
  const watch = await watching(client);
  watch.read();
  await eventually(() => expect(watch.numbers()).toEqual([1]));
  expect(watch.warnings).toEqual([expect.stringContaining("type 0x2a"), expect.stringContaining("type 0x2b")]);
});
