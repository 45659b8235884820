import { describe, expect, test } from "vitest";
import { exact, IDS } from "./appliances.js";
import { arm, fudo } from "./support.js";

const [A, B, C] = IDS;
const GROUP = { id: 7, name: "dutch", type: "PREFIX", values: ["+3120", "+3130"], addedLater: 1 };
const READ_GROUP = "GET /routing/attributeGroup/{id}";
const echo = ({ body }) => ({ body });
const lastBody = ({ requests }) => JSON.parse(requests.at(-1).body);

describe("an ARM update", () => {
  test.each([
    ["bare", GROUP, "--set name=x"],
    ["in a list", [GROUP], "--set name=x"],
    ["under its kind", { attrGroup: GROUP }, "--set name=x"],
    ["bare", GROUP, "--data -"],
  ])("keeps the rest of an item that is read %s (%#)", async (_, json, flags) => {
    const system = await arm({ [READ_GROUP]: { json }, "PUT /routing/attributeGroup/{id}": echo });
    const { code, stderr } = await system.run(`routing attribute-group update 7 ${flags}`, { input: '{"name":"x"}' });
    expect([code, stderr]).toEqual([0, "✓ Updated attribute group 7.\n"]);
    expect(lastBody(system)).toEqual({ ...GROUP, name: "x" });
  });

  test("a dry run shows the change, and writes nothing", async () => {
    const { run, sent } = await arm({ [READ_GROUP]: { json: GROUP } });
    const line = "routing attribute-group update 7 --set name=x --set values[2]=020 --dry-run";
    expect((await run(line)).stdout).toContain('  name: "dutch" → "x"\n');
    expect((await run(`${line} --json`)).json.changes).toEqual([
      { field: "name", from: "dutch", to: "x" },
      { field: "values", from: GROUP.values, to: [...GROUP.values, "020"] },
    ]);
    expect(sent()).toEqual(Array(2).fill("GET /routing/attributeGroup/7"));
  });

  test.each([{ status: 204 }, { status: 409 }, { status: 500 }, { json: [] }, { body: "<html>" }])(
    "writes nothing when the read gives %j",
    async (reply) => {
      const { run, sent } = await arm({ [READ_GROUP]: reply });
      expect((await run("routing attribute-group update 7 --set name=x")).code).not.toBe(0);
      expect(sent().filter((each) => each.startsWith("PUT"))).toEqual([]);
    },
  );

  test("--replace sends only what is given, and says what is missing", async () => {
    const { run, sent } = await arm();
    expect((await run("routing attribute-group update 7 --set name=x --replace")).stderr).toContain(
      "lacks type, values",
    );
    expect(sent()).toEqual(['PUT /routing/attributeGroup/7 {"name":"x"}']);
  });

  test("sends back a stored secret, but no mask and no timeout in the wrong unit", async () => {
    const stored = { userName: "Admin", Password: "stored-secret", sessionTimeout: 5, verifyCertificate: false };
    const system = await arm({
      "GET /configuration/security": { json: stored },
      "GET /configuration/security/radius": { json: { host: "a", sharedSecret: "*****" } },
    });
    const security = await system.run("configuration security update --set verifyCertificate=yes -y");
    expect(lastBody(system)).toEqual({ userName: "Admin", Password: "stored-secret", verifyCertificate: true });
    expect(security.stderr).toContain("sessionTimeout is not sent back");
    const preview = await system.run(
      "configuration security update --secret password=secret.txt --dry-run --show-secrets",
    );
    expect(preview.stdout).not.toMatch(/stored-secret|"password"/);
    const radius = await system.run("configuration security radius update --set port=1812 -y");
    expect(lastBody(system)).toEqual({ host: "a", port: 1812 });
    expect(radius.stderr).toContain("--secret sharedSecret");
  });

  test("a blacklist entry is read from the list, and keeps ARM's spelling", async () => {
    const system = await arm({ "GET /blacklist": { json: [{ id: 3, Number: "+3120", hits: 9 }] } });
    await system.run("blacklist update 3 --set number=3130");
    expect(lastBody(system)).toEqual({ id: 3, Number: "3130", hits: 9 });
  });

  test("a map cluster is read by the id in the body", async () => {
    const system = await arm({ "GET /topology/cluster/{id}": { json: { id: "7", name: "a", nodes: ["n1"] } } });
    await system.run("topology cluster update --set id=7 --set name=b");
    expect(lastBody(system)).toEqual({ id: "7", name: "b", nodes: ["n1"] });
  });

  test("a patch of a resource group sends its name, and takes members by name", async () => {
    const { run, sent } = await arm({ "GET /topology/group/{id}": { json: { id: 1, name: "west", type: "NODE" } } });
    await run("topology group patch 1 --add 4,sbc-utr");
    expect(sent().at(-1)).toBe('PATCH /topology/group/1 {"name":"west","add":[4,13]}');
  });
});

describe("success is claimed only when the answer shows it", () => {
  const verdictOf = ({ code, stderr }) =>
    code === 1 ? "failed" : code === 0 && (stderr.includes("✓") ? "done" : "unknown");

  test.each([
    [`users block ${B}`, { json: { blocked: true } }, "done"],
    [`users block ${B} --reason gone`, { json: { blocked: false, reason: "gone" } }, "failed"],
    [`users block ${B} --reason gone`, { json: { reason: "gone" } }, "unknown"],
    [`users unblock ${B}`, { json: { blocked: true } }, "failed"],
    [`users unblock ${B}`, { status: 204 }, "unknown"],
    [`users update ${B} --role operator`, { json: { role: "admin" } }, "failed"],
    [`users update ${B} --email A@b.nl`, { json: { email: "a@b.nl" } }, "unknown"],
  ])("Fudo: %s answered with %j is %s", async (line, reply, verdict) => {
    const { run } = await fudo({ "PATCH /users/{id}": reply });
    expect(verdictOf(await run(`${line} -y`))).toBe(verdict);
  });

  test.each([
    ["topology sync", "GET /action/status/{id}", { json: { status: "FAILED" } }, "failed"],
    ["action wait 77", "GET /action/status/{id}", { body: "FAILED" }, "failed"],
    ["action status 77", "GET /action/status/{id}", { json: { nodes: [{ result: "SYNC_FAILED" }] } }, "failed"],
    ["topology sync", "GET /action/status/{id}", { json: { status: "SUCCESS", errors: [] } }, "done"],
    ["topology sync", "GET /action/status/{id}", { body: "Synced 4 nodes, 0 failed" }, "unknown"],
    ["topology sync", "GET /action/status/{id}", {}, "unknown"],
    ["topology node sync 12", "GET /topology/node/{id}/sync", { json: { success: false } }, "failed"],
    [
      "identity server test --set name=a",
      "POST /identity/server/test",
      { json: { connectionStatus: "UNAVAILABLE" } },
      "failed",
    ],
    ["alarms active ack 9", "PUT /alarms/active/{id}", { json: { isAcknowledged: false } }, "failed"],
    ["alarms active ack 9", "PUT /alarms/active/{id}", {}, "unknown"],
    ["topology node lock 12", "PUT /topology/node/{id}/lock", { json: { adminState: 0 } }, "failed"],
    ["topology customer unlock 3", "PUT /topology/customer/{id}/lock", { json: { adminState: 2 } }, "done"],
    ["topology node delete 12 13", "DELETE /topology/node", { json: [{ id: 12, status: 200 }] }, "unknown"],
    ["topology node delete 12", "DELETE /topology/node/{id}", { status: 202 }, "unknown"],
    ["topology node delete 12", "DELETE /topology/node/{id}", {}, "done"],
  ])("ARM: %s, with %s giving %j, is %s", async (line, route, reply, verdict) => {
    const { run } = await arm({ [route]: reply });
    expect(verdictOf(await run(`${line} -y`))).toBe(verdict);
  });
});

describe("several items", () => {
  test("each alarm is acknowledged", async () => {
    const { run, sent } = await arm({ "PUT /alarms/active/{id}": echo });
    expect(await run("alarms active ack 4,5 6 -q")).toMatchObject({ code: 0, stdout: "4\n5\n6\n" });
    expect(sent()).toEqual([4, 5, 6].map((id) => `PUT /alarms/active/${id} {"isAcknowledged":true}`));
  });

  test("one that fails does not stop the others, and a wrong name stops all", async () => {
    const reply = ({ path }) => (path.endsWith(B) ? { status: 403 } : exact({ blocked: true }));
    const { run, sent } = await fudo({ "PATCH /users/{id}": reply });
    expect((await run("users block admin nobody -y")).code).toBe(4);
    expect(await run("users block admin jsmith")).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("(admin), "),
    });
    expect(sent().filter((each) => each.startsWith("PATCH"))).toEqual([]);
    const { code, json, stderr } = await run("users block admin jsmith mjones -y --json");
    expect([code, json.map(({ id, outcome }) => `${id} ${outcome}`)]).toEqual([
      1,
      [`${A} done`, `${B} failed`, `${C} done`],
    ]);
    expect(stderr).toContain(`1 of 3 failed: ${B}`);
  });

  test("a refused login is not repeated for each", async () => {
    const { run, requests } = await arm();
    const { code, stderr } = await run("alarms active ack 4 5 6", { env: { TLEX_ARM_PASSWORD: "not this one" } });
    expect([code, requests.length]).toEqual([3, 1]);
    expect(stderr).toContain("Not done: 4, 5, 6.");
  });
});
