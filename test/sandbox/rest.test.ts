import { once } from "node:events";
import { createServer } from "node:net";
import { Agent, request } from "undici";
import { describe, expect, it } from "vitest";
import { startSandbox } from "../../src/sandbox/sandbox.js";
import { start } from "./support.js";

const [A, B, C] = ["NLZH0023", "NLZH0024", "NLZH0025"] as const;
const UUID = /^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$/;
const HOUR = 3_600_000;

function range(fromAgo: number, untilAgo: number): string {
  const [from, until] = [fromAgo, untilAgo].map((ago) => new Date(Date.now() - ago).toISOString());
  return `/sessionlogs?from=${from}&until=${until}`;
}

describe("the server", () => {
  it.each([
    [401, "wrong", "GET", "/tlcs", undefined],
    [404, "MONITOR_ADMIN", "GET", "/nothing", undefined],
    [404, "MONITOR_ADMIN", "GET", "/tlcs/%zz", undefined],
    [405, "MONITOR_ADMIN", "DELETE", "/sessions", undefined],
    [400, "MONITOR_ADMIN", "POST", "/sessions", "{"],
    [400, "MONITOR_ADMIN", "POST", "/sessions", "null"],
    [413, "MONITOR_ADMIN", "POST", "/sessions", " ".repeat(200_000)],
  ])("answers %i in JSON to %s %s %s", async (status, who, method, path, body) => {
    const answer = await (await start()).call(who, method, path, body);
    expect([answer.status, answer.body]).toEqual([status, { status, message: expect.any(String) }]);
    expect(Date.parse(answer.headers.get("date")!)).toBeGreaterThan(0);
  });

  it.each([
    ["MONITOR_ADMIN", "yyyy-yy"],
    ["MONITOR_SYSTEM", "y-yy---"],
    ["BROKER_ADMIN", "yyyy-yy"],
    ["BROKER_SYSTEM", "y--y---"],
    ["BROKER_ANALYST", "--yy---"],
    ["TLC_ADMIN", "yyyyyyy"],
    ["TLC_SYSTEM", "y------"],
    ["TLC_ANALYST", "--yy---"],
  ])("gives %s its row of the role table", async (role, row) => {
    const bench = await start();
    const columns = [
      ["GET", "/sessions"],
      ["DELETE", "/sessions/x"],
      ["GET", range(HOUR, 0)],
      ["GET", "/tlcs"],
      ["DELETE", "/tlcs/x"],
      ["GET", "/authorizations"],
      ["GET", "/authorizationtokens"],
    ] as const;
    const answers = await Promise.all(columns.map(([method, path]) => bench.call(role, method, path)));
    expect(answers.map(({ status }) => ({ 200: "y", 404: "y", 403: "-" })[status]).join("")).toBe(row);
  });

  it("serves https under its own certificate", async () => {
    const { sandbox } = await start({ tls: true });
    const dispatcher = new Agent({ connect: { ca: await sandbox.certificate() } });
    const answer = await request(`${sandbox.url}/tlcs`, { dispatcher, headers: { "x-authorization": sandbox.token } });
    expect(sandbox.url).toMatch(/^https:\/\/127\.0\.0\.1:\d+\/api\/v1$/);
    expect(await answer.body.json()).toHaveLength(3);
    await dispatcher.close();
  });

  it("fails on a port in use, and gives back the one that it had taken", async () => {
    const { sandbox } = await start();
    const gone = await startSandbox();
    await gone.close();
    const { streamPort } = gone;
    await expect(startSandbox({ port: sandbox.streamPort, streamPort })).rejects.toMatchObject({ code: "EADDRINUSE" });
    const server = createServer().listen(streamPort, "127.0.0.1");
    await once(server, "listening");
    server.close();
  });

  it("takes its tokens from the seed", async () => {
    const [first, same, other] = await Promise.all([start({ seed: 7 }), start({ seed: 7 }), start({ seed: 8 })]);
    expect(same.sandbox.tokens).toEqual(first.sandbox.tokens);
    expect(other.sandbox.token).not.toBe(first.sandbox.token);
  });
});

describe("sessions", () => {
  it("are described as specified, to their own account only", async () => {
    const bench = await start();
    const { status, body } = await bench.create("Monitor", [A, B]);
    expect(status).toBe(200);
    expect(body).toEqual({
      token: expect.stringMatching(/^[\w-]{43}$/),
      domain: "test",
      type: "Monitor",
      protocol: "TCPStreaming_Multiplex",
      details: {
        securityMode: "NONE",
        tlcIdentifiers: [A, B],
        listener: { host: "127.0.0.1", port: bench.sandbox.streamPort, expiration: expect.stringMatching(/Z$/) },
        keepAliveTimeout: "PT10S",
        clockDiffLimit: "PT3S",
        clockDiffLimitDuration: "PT60S",
        payloadRateLimit: 1200,
        payloadRateLimitDuration: "PT5S",
        payloadThroughputLimit: 120,
        payloadThroughputLimitDuration: "PT5S",
      },
    });
    expect((await bench.call("MONITOR_SYSTEM", "GET", `/sessions/${body.token}`)).body).toEqual(body);
    expect((await bench.call("BROKER_ADMIN", "GET", "/sessions")).body).toEqual([]);
    expect((await bench.call("BROKER_ADMIN", "DELETE", `/sessions/${body.token}`)).status).toBe(404);
    expect((await bench.call("MONITOR_ADMIN", "DELETE", `/sessions/${body.token}`)).status).toBe(204);
    expect((await bench.call("MONITOR_ADMIN", "GET", "/sessions")).body).toEqual([]);
  });

  it("are filtered by type and protocol", async () => {
    const bench = await start();
    await bench.create("TLC", A);
    await bench.create("TLC", [B]);
    const list = async (query: string) => (await bench.call("TLC_SYSTEM", "GET", `/sessions?${query}`)).body;
    expect(await list("type=TLC&protocol=TCPStreaming_Singleplex")).toMatchObject([{ details: { tlcIdentifier: A } }]);
    expect(await list("type=Broker")).toEqual([]);
  });

  it("are refused with the reason", async () => {
    const bench = await start({ tlcs: 110 });
    const { tlcs } = bench.sandbox;
    const { token } = (await bench.create("Monitor", [A])).body;
    await bench.create("Monitor", [B]);
    const put = (securityMode: string, tlcIdentifiers: string[]) =>
      bench.call("MONITOR_ADMIN", "PUT", `/sessions/${token}`, { securityMode, tlcIdentifiers });
    const refusals = [
      [await bench.create("Monitor", [C, A]), 400, /NLZH0023 is already in use/],
      [await put("NONE", [A, B]), 400, /NLZH0024 is already in use/],
      [await put("TLSv1.2", [A]), 400, /cannot be changed/],
      [await bench.create("Monitor", ["nlzh0025"]), 400, /not registered/],
      [await bench.create("Monitor", []), 400, /1 to 100/],
      [await bench.create("Broker", tlcs.slice(0, 101)), 400, /1 to 100/],
      [await bench.create("Broker", C), 400, /only a TLC session/],
      [await bench.create("Monitor", [C], "TLSv1.3"), 400, /^details.securityMode/],
      [await bench.create("Broker", [C], "NONE", "MONITOR_ADMIN"), 403, /may not create Broker/],
    ] as const;
    for (const [{ body }, status, message] of refusals) {
      expect(body).toEqual({ status, message: expect.stringMatching(message) });
    }
    expect((await bench.create("Broker", tlcs.slice(0, 100))).status).toBe(200);
  });
});

describe("session logs", () => {
  it("record the scope history and the end", async () => {
    const bench = await start();
    const { token, socket } = await bench.open("Monitor", [A, B]);
    await bench.call("MONITOR_ADMIN", "PUT", `/sessions/${token}`, { securityMode: "NONE", tlcIdentifiers: [A, C] });
    expect(await bench.log(token)).toMatchObject({ ended: null, remoteAddress: `/127.0.0.1:${socket.localPort}` });
    socket.destroy();
    expect(await bench.endReason(token)).toBe("CLIENT_DISCONNECT");
    const { tlcScopeHistory } = await bench.log(token);
    expect(tlcScopeHistory.map((change: any) => `${change.scope} ${change.tlcIdentifier}`)).toEqual([
      `ADDED ${A}`,
      `ADDED ${B}`,
      `ADDED ${C}`,
      `REMOVED ${B}`,
    ]);
  });

  it("are those that overlap a range in UTC, and only monitors see other accounts'", async () => {
    const bench = await start();
    const types = async (role: string, path: string) =>
      new Set((await bench.call(role, "GET", path)).body.map((log: any) => log.type));
    expect(await types("MONITOR_SYSTEM", range(2 * HOUR, 2 * HOUR))).toEqual(new Set(["TLC", "Broker", "Monitor"]));
    expect(await types("BROKER_ANALYST", range(6 * HOUR, 0))).toEqual(new Set(["Broker"]));
    expect(await types("MONITOR_SYSTEM", range(48 * HOUR, 24 * HOUR))).toEqual(new Set());
    expect(await types("MONITOR_SYSTEM", range(60_000, 0))).toEqual(new Set());
    const noSuchDate = "/sessionlogs?from=2026-02-31T00:00:00Z&until=2026-04-01T00:00:00Z";
    for (const path of ["/sessionlogs", noSuchDate, range(0, HOUR), range(HOUR, 0).replace("Z", "-01:00")]) {
      expect((await bench.call("MONITOR_ADMIN", "GET", path)).status).toBe(400);
    }
  });
});

describe("the registry", () => {
  it("has distinct Dutch identifiers beyond the first three", async () => {
    const { body } = await (await start({ tlcs: 1236 })).call("BROKER_SYSTEM", "GET", "/tlcs");
    const identifiers: string[] = body.map((tlc: any) => tlc.identifier);
    expect(new Set(identifiers).size).toBe(1236);
    expect(identifiers.filter((identifier) => !/^[0-9a-f]{8}$/.test(identifier))).toEqual([A, B, C]);
  });

  it("registers and removes a TLC", async () => {
    const bench = await start();
    const register = (identifier: string) => bench.call("TLC_ADMIN", "POST", "/tlcs", { identifier });
    const { body } = await register("tlc_0001");
    const uuid = expect.stringMatching(UUID);
    expect(body).toEqual({ uuid, identifier: "tlc_0001", type: "TCPStreaming", domain: "test", account: uuid });
    expect([(await register("tlc_0001")).status, (await register("ninechars")).status]).toEqual([400, 400]);
    expect((await bench.call("MONITOR_SYSTEM", "GET", `/tlcs/${body.uuid}`)).body).toEqual(body);
    expect((await bench.call("TLC_ADMIN", "DELETE", `/tlcs/${body.uuid}`)).status).toBe(204);
    expect((await bench.call("MONITOR_SYSTEM", "GET", `/tlcs/${body.uuid}`)).status).toBe(404);
  });
});

describe("deleting a TLC", () => {
  it("ends every session that holds it, with TLC_DELETED, and no other", async () => {
    const bench = await start();
    const [monitor, controller] = [await bench.open("Monitor", [A, B]), await bench.open("TLC", A)];
    const other = await bench.open("Broker", [B]);
    const [{ uuid }] = (await bench.call("TLC_ADMIN", "GET", "/tlcs")).body;
    await bench.call("TLC_ADMIN", "DELETE", `/tlcs/${uuid}`);
    await Promise.all([monitor.closed, controller.closed]);
    const logs = await Promise.all([monitor, controller, other].map(({ token }) => bench.log(token)));
    expect(logs.map(({ endReason }) => endReason)).toEqual(["TLC_DELETED", "TLC_DELETED", null]);
    expect(JSON.parse(logs[1].details)).toEqual({ securityMode: "NONE", tlcIdentifier: A });
  });
});

describe("authorizations and tokens", () => {
  it.each([
    ["TLC", [A], 403],
    ["TLC", [], 200],
    ["Broker", [A], 200],
    ["Monitor", [A], 200],
  ] as const)("of the %s family with the list %j answer %i for another TLC", async (type, tlcIdentifiers, status) => {
    const bench = await start();
    const family = type.toUpperCase();
    const admin = async (path: string, body: object) => (await bench.call(`${family}_ADMIN`, "POST", path, body)).body;
    const { uuid } = await admin("/authorizations", { role: `${family}_SYSTEM`, tlcIdentifiers });
    const { token } = await admin("/authorizationtokens", { authorization: uuid });
    expect((await bench.create(type, [B], "NONE", token)).status).toBe(status);
    expect((await bench.create(type, [A], "NONE", token)).status).toBe(200);
  });

  it("decide what a token may do, until they are deleted", async () => {
    const bench = await start();
    const admin = async (method: string, path: string, body?: object) =>
      (await bench.call("BROKER_ADMIN", method, path, body)).body;
    const analyst = await admin("POST", "/authorizations", { role: "BROKER_ANALYST" });
    const other = await admin("POST", "/authorizations", { role: "BROKER_ANALYST" });
    const issued = await admin("POST", "/authorizationtokens", { authorization: analyst.uuid });
    const spare = await admin("POST", "/authorizationtokens", { authorization: analyst.uuid });
    const access = async ({ token } = issued) => (await bench.call(token, "GET", "/sessions")).status;
    expect(await access()).toBe(403);

    await admin("PUT", `/authorizations/${analyst.uuid}`, { ...analyst, role: "BROKER_SYSTEM", tlcIdentifiers: [A] });
    expect(await access()).toBe(200);

    const moved = await admin("PUT", `/authorizationtokens/${issued.uuid}`, { authorization: other.uuid });
    expect(await admin("GET", `/authorizationtokens?authorization=${other.uuid}`)).toEqual([moved]);
    await admin("DELETE", `/authorizations/${other.uuid}`);
    expect([await access(), await access(spare)]).toEqual([401, 200]);
    await admin("DELETE", `/authorizationtokens/${spare.uuid}`);
    expect(await access(spare)).toBe(401);
  });

  it("stay within the admin's own family and account", async () => {
    const bench = await start();
    const own = (await bench.call("MONITOR_ADMIN", "GET", "/authorizations")).body;
    const [token] = (await bench.call("MONITOR_ADMIN", "GET", "/authorizationtokens")).body;
    expect(own.map(({ role }: any) => role)).toEqual(["MONITOR_ADMIN", "MONITOR_SYSTEM"]);
    const answers = await Promise.all([
      bench.call("TLC_ADMIN", "POST", "/authorizations", { role: "MONITOR_SYSTEM" }),
      bench.call("TLC_ADMIN", "POST", "/authorizations", { role: "TLC_SYSTEM", account: own[0].account }),
      bench.call("TLC_ADMIN", "GET", `/authorizations/${own[0].uuid}`),
      bench.call("TLC_ADMIN", "POST", "/authorizationtokens", { authorization: own[0].uuid }),
      bench.call("TLC_ADMIN", "GET", `/authorizationtokens/${token.uuid}`),
    ]);
    expect(answers.map(({ status }) => status)).toEqual([403, 403, 404, 404, 404]);
  });
});
