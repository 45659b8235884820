import { describe, expect, it, onTestFinished, vi } from "vitest";
import { serve } from "../support/http.js";
import { runHere } from "../support/in-process.js";
import { exchange } from "../support/sandbox.js";

async function admin(role = "MONITOR_ADMIN") {
  const sandbox = await exchange({ simulate: false, limits: { listenerExpiryMs: 60_000 } });
  const tlex = (line) => runHere(line.split(" "), { env: sandbox.envAs(role) });
  return { ...sandbox, tlex, json: async (line) => (await tlex(`${line} --json`)).json };
}

describe("the admin commands", () => {
  it("take a session through its life, and into the logs", async () => {
    const { tlex, json } = await admin();
    const { token } = await json("sessions create --tlc NLZH0023,nlzh0025");
    expect((await json(`sessions update ${token} --add nlzh0024 --remove NLZH0025`)).details.tlcIdentifiers).toEqual([
      "NLZH0023",
      "NLZH0024",
    ]);
    expect((await json(`sessions update ${token} --tlc NLZH0024`)).details.tlcIdentifiers).toEqual(["NLZH0024"]);
    expect((await tlex(`sessions update ${token} --remove NLZH0023`)).code).toBe(4);
    expect((await tlex(`sessions update ${token}`)).code).toBe(2);
    expect((await tlex("sessions list --type monitor --protocol multiplex -q")).stdout).toBe(`${token}\n`);
    expect(await json("sessions list --tlc NLZH0023")).toEqual([]);
    expect(await tlex(`sessions delete ${token}`)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/disconnected from NLZH0024[\s\S]*--yes/),
    });
    expect((await tlex(`sessions delete ${token} --yes`)).code).toBe(0);
    expect((await tlex(`sessions get ${token}`)).code).toBe(4);
    expect((await tlex(`logs get ${token.slice(0, 9)}…`)).stdout).toMatch(
      /created\n.*added NLZH0023, NLZH0025\n[\s\S]*added NLZH0024\n[\s\S]*removed NLZH0023\n.*ended: /,
    );
  });

  it("manage authorizations and tokens, showing a secret only when it is new or asked for", async () => {
    const { tlex, json, token: inUse } = await admin();
    const { uuid } = await json("authorizations create --role monitor_system --tlc NLZH0023");
    expect(await json(`authorizations update ${uuid} --role MONITOR_ADMIN`)).toMatchObject({
      role: "MONITOR_ADMIN",
      tlcIdentifiers: ["NLZH0023"],
    });
    const created = await json(`tokens create --authorization ${uuid}`);
    expect(created.token).toHaveLength(43);
    expect(await json(`tokens list --authorization ${uuid}`)).toEqual([{ ...created, token: "********" }]);
    expect(await json(`tokens get ${created.uuid} --show-secrets`)).toEqual(created);
    expect((await tlex("api GET /authorizationtokens")).stdout).not.toContain(created.token);
    expect(await tlex(`tokens get ${created.token}`)).toMatchObject({
      code: 2,
      stderr: expect.not.stringContaining(created.token),
    });

    const own = (await json("tokens list --show-secrets")).find(({ token }) => token === inUse);
    expect((await tlex(`tokens delete ${own.uuid}`)).stderr).toContain("the token now in use");
    expect(await json(`tokens update ${created.uuid} --authorization ${own.authorization}`)).toMatchObject({
      authorization: own.authorization,
    });
    expect((await tlex(`authorizations delete ${own.authorization}`)).stderr).toContain(
      "its 2 tokens, including the one now in use",
    );
    expect((await tlex(`tokens delete ${created.uuid} -y`)).code).toBe(0);
    expect((await tlex(`authorizations delete ${uuid} -y`)).code).toBe(0);
    expect((await tlex(`authorizations get ${uuid}`)).code).toBe(4);
  });

  it("register and remove TLCs, and make sessions of each type", async () => {
    const { tlex, json } = await admin("TLC_ADMIN");
    const created = await json("tlcs create 791901e0");
    expect([await json("tlcs get 791901E0"), await json(`tlcs get ${created.uuid}`)]).toEqual([created, created]);
    expect(await json("sessions create --as tlc --singleplex --tlc 791901e0")).toMatchObject({
      protocol: "TCPStreaming_Singleplex",
      details: { tlcIdentifier: "791901e0" },
    });
    expect(await tlex("sessions create --as broker --tlc 791901e0")).toMatchObject({
      code: 3,
      stderr: expect.stringContaining("needs the role BROKER_ADMIN or BROKER_SYSTEM."),
    });
    expect((await tlex("tlcs delete NLZH* --yes")).code).toBe(2);
    expect((await tlex("tlcs delete NLZH0023 --yes")).code).toBe(0);
    expect((await tlex("tlcs list --tlc nlzh* -q")).stdout).toBe("NLZH0024\nNLZH0025\n");
  });

  it("say which role is needed", async () => {
    const { tlex } = await admin("MONITOR_SYSTEM");
    expect(await tlex("tokens list")).toMatchObject({
      code: 3,
      stderr: expect.stringContaining("MONITOR_ADMIN, BROKER_ADMIN or TLC_ADMIN"),
    });
    expect((await tlex("tlcs create x")).stderr).toContain("needs the role TLC_ADMIN.");
  });

  it.each([
    "sessions get",
    "sessions create",
    "tokens create",
    "tlcs get",
    "logs get",
    "authorizations create",
    "stream tail",
  ])("never wait for an answer in a pipe: %s", async (line) => {
    const sandbox = await admin();
    expect((await sandbox.start(line.split(" ")).done).code).toBe(2);
  });
});

describe("logs, in the forms that the service uses", () => {
  const T = Date.UTC(2026, 2, 2, 8);
  const minutes = (count) => T + count * 60_000;
  const change = (minute, scope, tlcIdentifier) => ({ timestamp: minutes(minute), scope, tlcIdentifier });
  const session = (token, from, until, endReason, tlcScopeHistory) => ({
    ...{ token, account: "acme", type: "TLC", created: minutes(from), connected: minutes(from) },
    ...{ ended: until && minutes(until), endReason, tlcScopeHistory },
  });
  const LOGS = [
    session("b", 20, 30, "exceeded the limit by 2.5 payload/s", [change(20, "ADDED", "one")]),
    session("a", 0, 10, "exceeded the limit by 1753.6 payload/s", [
      change(0, "ADDED", "one"),
      change(0, "ADDED", "two"),
      change(4, "REMOVED", "two"),
    ]),
    {
      ...session("c", 50, null, null, [change(50, "ADDED", "one")]),
      type: "Monitor",
      created: "2026-03-02T09:50:00+01:00",
    },
    { token: "d", created: "2026-03-02T08:55:00Z", connected: null, ended: null },
  ];

  async function logs(...args) {
    const { url, requests } = await serve(() => ({ json: LOGS }));
    const env = { TLEX_URL: url, TLEX_TOKEN: "token" };
    vi.stubEnv("TZ", "Europe/Amsterdam");
    onTestFinished(() => void vi.unstubAllEnvs());
    const result = await runHere(
      ["logs", ...args, "--from", "2026-03-02 09:00", "--until", "2026-03-02T09:00Z", "--json"],
      { env },
    );
    return Object.assign(result, { query: requests[0]?.query });
  }

  it("asks in UTC, and answers in ISO 8601, oldest first", async () => {
    const { json, query } = await logs("list");
    expect(query).toEqual({ from: "2026-03-02T08:00:00Z", until: "2026-03-02T09:00:00Z" });
    expect(json).toMatchObject([
      {
        token: "a",
        ended: "2026-03-02T08:10:00.000Z",
        tlcScopeHistory: [{}, {}, { timestamp: "2026-03-02T08:04:00.000Z" }],
      },
      { token: "b" },
      { token: "c", created: "2026-03-02T08:50:00.000Z", ended: null },
      LOGS[3],
    ]);
  });

  it.each([
    [["--tlc", "TWO"], ["a"]],
    [["--type", "monitor"], ["c"]],
    [["--reason", "BY 2.5"], ["b"]],
  ])("filters by %j", async (flags, tokens) => {
    expect((await logs("list", ...flags)).json.map(({ token }) => token)).toEqual(tokens);
  });

  it("sums up each TLC's own time in a session, and like reasons as one", async () => {
    expect((await logs("summary")).json).toEqual([
      {
        tlc: "one",
        sessions: 3,
        ended: 2,
        connectedMs: 30 * 60_000,
        endReasons: [{ reason: "exceeded the limit by N payload/s", count: 2 }],
      },
      { tlc: "two", sessions: 1, ended: 0, connectedMs: 4 * 60_000, endReasons: [] },
    ]);
    expect((await logs("summary", "--by", "account")).json[0]).toMatchObject({
      account: "acme",
      sessions: 3,
      connectedMs: 30 * 60_000,
    });
  });

  it.each([
    ["90m", "2026-03-02T07:30:00Z"],
    ["20260301T101500Z", "2026-03-01T10:15:00Z"],
  ])("takes --since %s", async (since, from) => {
    const { url, requests } = await serve(() => ({ json: [] }));
    const env = { TLEX_URL: url, TLEX_TOKEN: "token" };
    await runHere(["logs", "list", "--since", since, "--until", "2026-03-02T09:00Z"], { env });
    expect(requests[0].query.from).toBe(from);
  });

  it("refuses an empty period and an ambiguous date", async () => {
    expect(await runHere(["logs", "list", "--from", "today", "--until", "yesterday"])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("period is empty"),
    });
    expect((await runHere(["logs", "list", "--from", "03-04-2026"])).stderr).toMatch(
      /--from: .*ambiguous.*\nWrite 2026-04-03 for day first/,
    );
  });
});
