import { describe, expect, it } from "vitest";
import { grantableRoles } from "../../src/api/roles.js";
import { serve } from "../support/http.js";
import { runHere } from "../support/in-process.js";
import { fileWith } from "../support/sandbox.js";
import { Key, terminal } from "../support/terminal.js";

const uuid = (start) => `${start}-0000-4000-8000-000000000000`;
const [ADMIN, SYSTEM] = [uuid("aaaa1111"), uuid("aaaa2222")];
const T = Date.UTC(2026, 2, 2, 8);
const PERIOD = ["--from", "2026-03-02T08:00Z", "--until", "2026-03-02T14:00Z"];
const log = (token, type, fromHour, untilHour, details) => ({
  ...{ token, type, created: T + fromHour * 3_600_000, connected: T + fromHour * 3_600_000 },
  ...{ ended: T + untilHour * 3_600_000, endReason: "CLIENT_DISCONNECT", details: JSON.stringify(details) },
});

// Written in the spellings of the vendor's OpenAPI file, which the sandbox does not use.
const RESOURCES = {
  authorizations: [
    { uuid: ADMIN, roleName: "BROKER_ADMIN", domainName: "nl", accountUuid: "acme" },
    { uuid: SYSTEM, roleName: "BROKER_SYSTEM", domainName: "nl", accountUuid: "acme", tlcIdentifiers: ["7919000a"] },
  ],
  authorizationtokens: [
    { uuid: uuid("bbbb1111"), token: "own-secret", authorization: ADMIN },
    { uuid: uuid("cccc2222"), token: "other-secret", authorization: SYSTEM },
  ],
  tlcs: [
    { uuid: uuid("dddd1111"), identifier: "7919000a" },
    { uuid: uuid("79190000"), identifier: "79190014" },
  ],
  sessionlogs: [
    log("tlc", "TLC", 1, 3, { tlcIdentifier: "7919000a" }),
    log("broker1", "Broker", -1, 5, { tlcIdentifiers: ["7919000a", "79190014"] }),
    log("broker2", "Broker", 2, 9, { tlcIdentifiers: ["7919000a"] }),
  ],
};

async function service() {
  const { url, requests } = await serve(({ method, path, body }) => {
    const [kind, id] = path.replace("/api/v1/", "").split("/");
    if (method === "DELETE") return { status: 204 };
    if (method !== "GET") return { json: { uuid: id ?? SYSTEM, roleName: JSON.parse(body).role } };
    const json = id ? RESOURCES[kind].find((each) => each.uuid === id) : RESOURCES[kind];
    return json ? { json } : { status: 404, json: {} };
  });
  const env = { TLEX_URL: url, TLEX_TOKEN: "own-secret" };
  return { env, requests, tlex: (line, ...more) => runHere([...line.split(" "), ...more], { env }) };
}

describe("authorizations and tokens", () => {
  it("say that a list of TLCs limits only TLC roles", async () => {
    const { tlex } = await service();
    const create = (role) => tlex(`authorizations create --role ${role} --tlc 7919000a`);
    expect((await create("MONITOR_SYSTEM")).stderr).toContain("will see the whole domain");
    expect((await create("TLC_SYSTEM")).stderr).not.toContain("whole domain");
    expect((await tlex("authorizations list")).stdout).toMatch(/BROKER_SYSTEM +nl +acme +any \(list ignored\)/);
  });

  it("read roleName, and send the role back as role", async () => {
    const { tlex, requests } = await service();
    expect((await tlex("authorizations delete aaaa2")).stderr).toContain(
      `Delete BROKER_SYSTEM authorization ${SYSTEM}`,
    );
    const updated = await tlex("authorizations update aaaa2222-0… --tlc 79190014 --json");
    expect(JSON.parse(requests.at(-1).body)).toEqual({
      role: "BROKER_SYSTEM",
      domainName: "nl",
      accountUuid: "acme",
      tlcIdentifiers: ["79190014"],
    });
    expect(updated.json).toEqual({ uuid: SYSTEM, role: "BROKER_SYSTEM", roleName: "BROKER_SYSTEM" });
    expect(updated.stderr).toContain("whole domain");
  });

  it("list each token's role and which is in use, and take the start of a uuid only if it is unique", async () => {
    const { tlex, requests } = await service();
    expect((await tlex("tokens list")).stdout).toMatch(/BROKER_ADMIN +in use .*\n.*BROKER_SYSTEM +- /);
    expect((await tlex("tokens get CCCC --json")).json.authorization).toBe(SYSTEM);
    expect(await tlex("authorizations delete aaaa --yes")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("More than one authorization"),
    });
    expect(requests.filter(({ method }) => method === "DELETE")).toEqual([]);
  });

  it("offer only the roles that can be granted, the least powerful first", async () => {
    expect(grantableRoles("MONITOR_ADMIN")).toEqual(["MONITOR_SYSTEM", "MONITOR_ADMIN"]);
    const { env, requests } = await service();
    const screen = terminal(["authorizations", "create"], { env });
    await screen.sees(/BROKER_ANALYST.*\n.*BROKER_SYSTEM.*\n.*BROKER_ADMIN/);
    expect(screen.screen()).not.toMatch(/MONITOR|TLC_/);
    screen.type(Key.enter);
    expect(await screen.exited).toBe(0);
    expect(JSON.parse(requests.at(-1).body)).toEqual({ role: "BROKER_ANALYST" });
  });
});

describe("TLCs", () => {
  it("are found by name or by the start of a uuid, but not by half an identifier", async () => {
    const { tlex } = await service();
    const names = fileWith("tlc,name\n7919000a,BOS201\n", "names.csv");
    expect((await tlex("tlcs delete bos201 --names", names)).stderr).toMatch(
      /Delete TLC 7919000a BOS201\. This ends every session that holds it/,
    );
    expect((await tlex("tlcs list --names", names)).stdout).toMatch(/^7919000a +BOS201 /m);
    expect((await tlex("tlcs get dddd -q")).stdout).toBe("7919000a\n");
    expect((await tlex("tlcs delete 7919 --yes")).code).toBe(4);
  });
});

describe("logs that name their TLCs only in details", () => {
  it("are found by TLC", async () => {
    const { tlex } = await service();
    expect((await tlex("logs list --tlc 79190014 -q", ...PERIOD)).stdout).toBe("broker1\n");
  });

  it("are summed up for each session type, with overlapping sessions once and the TLCs that never connected", async () => {
    const { tlex } = await service();
    const { stdout } = await tlex("logs summary", ...PERIOD);
    expect(stdout.split("\n").map((line) => line.split(/ +/).slice(0, 5).join(" "))).toEqual([
      "TLC TYPE SESSIONS ENDED CONNECTED",
      "7919000a TLC 1 1 2h",
      "7919000a Broker 2 2 6h",
      "79190014 Broker 1 1 5h",
      "79190014 TLC 0 0 never",
      "",
    ]);
    expect(await tlex("logs summary --type tlc --json", ...PERIOD)).toMatchObject({
      json: [{ tlc: "7919000a", connectedMs: 7_200_000 }],
      stderr: expect.stringContaining("never connected in that period: 79190014"),
    });
  });
});
