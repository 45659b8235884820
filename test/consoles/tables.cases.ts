import { expect, test } from "vitest";
import { alarm, exact, IDS } from "./appliances.js";
import { arm, fudo } from "./support.js";

const [A, B] = IDS;
const link = (operState) => ({
  id: 1,
  name: "ams-utr",
  adminState: 0,
  connections: [{ srcNodeId: 12, destNodeId: 13, operState }],
});

test.each([
  ["planning node", "/planning/node", { id: 1, name: "new", operState: 4 }, /new +not-synced/],
  ["planning connection", "/planning/connection", link(1), / available /],
  ["topology connection", "/topology/connection", link(1), /sbc-ams \(12\) +sbc-utr \(13\) +unavailable +unlocked/],
  ["routing routing-group", "/routing/routingGroup", { id: 1, name: "night", adminState: 1 }, /night +locked/],
  ["topology group", "/topology/group", { id: 1, type: "NODE", elements: [12, 99] }, /sbc-ams \(12\), 99/],
  [
    "identity user",
    "/identity/user",
    { Id: 1, name: "Alex", dicAttributes: [{ value: "+3120111" }, { value: "pw" }] },
    /Alex +\+3120111 /,
  ],
])("the table of %s says what matters", async (group, path, row, expected) => {
  const { run } = await arm({ [`GET ${path}`]: { json: [row] } });
  expect((await run(`${group} list`)).stdout).toMatch(expected);
});

test("Fudo's accounts name their server, also when that list is refused", async () => {
  const accounts = exact([
    { id: A, name: "root", server_id: B },
    { id: B, name: "dba", server: { id: 1, name: "db1" } },
  ]);
  const servers = [exact([{ id: B, name: "web1" }]), { status: 403 }];
  const { run } = await fudo({ "GET /accounts": accounts, "GET /servers": () => servers.shift() });
  expect((await run("accounts list")).stdout).toMatch(/root +web1.*dba +db1/s);
  expect(await run("accounts list")).toMatchObject({ code: 0, stdout: expect.stringMatching(`root +${B}`) });
});

test("Fudo's sessions show their target on a narrow terminal", async () => {
  const screen = (await fudo()).terminal("sessions list", 80);
  await screen.sees(/jsmith +192\.0\.2\.10 +live/);
});

test("a 403 for missing credentials suggests the other place for the session id", async () => {
  const { run } = await fudo({
    "GET /users": { status: 403, json: { detail: "Authentication credentials were not provided." } },
  });
  expect(await run("users list")).toMatchObject({ code: 3, stderr: expect.stringContaining("--session-in header") });
});

test.each([
  [
    "normalization group test e164 --text 020",
    "/normalization/group",
    { groupName: "e164" },
    "POST /normalization/group/4/test",
  ],
  ["ntp-server get ntp1", "/ntpServer", { serverName: "ntp1" }, "GET /ntpServer/4"],
  ["externals syslog get logs.example", "/externals/syslog", { host: "logs.example" }, "GET /externals/syslog/4"],
  [
    "topology customer session-count get Acme",
    "/topology/customer",
    { name: "Acme" },
    "GET /topology/customer/sessionCount/4",
  ],
])("%s finds the item by name", async (line, path, row, request) => {
  const { run, sent } = await arm({ [`GET ${path}`]: { json: [{ Id: 4, ...row }] } });
  await run(line);
  expect(sent().at(-1)).toContain(request);
});

test.each([
  [25, "--limit 25 -q", true],
  [24, "--limit 25", false],
  [50, "--json", true],
])("%i alarms with %s may be cut: %s", async (count, flags, warns) => {
  const { run } = await arm({ "GET /alarms/active": { json: Array.from({ length: count }, (_, id) => alarm(id)) } });
  expect((await run(`alarms active list ${flags}`)).stderr.includes("may be more")).toBe(warns);
});

test("an export that reaches ARM's limit says so", async () => {
  const { run } = await arm({ "GET /calls/export": { body: `id\n${"1\n".repeat(10_000)}` } });
  expect((await run("calls export")).stderr).toContain("at most 10,000");
});

test("a report has a row for each point, with its time, and its JSON is ARM's", async () => {
  const series = [{ elementName: "sbc-ams", statisticName: "calls", data: [{ y: 3 }, { y: 0 }] }];
  const json = { graphType: "LINE", data: { startDate: 1542492000, interval: 300, series } };
  const { run } = await arm({ "GET /statistics/report/{id}": { json } });
  const line = "statistics report armOverTime --statistics DESTINATION_CALL";
  expect((await run(`${line} --format csv`)).stdout).toMatch(
    /2018-11-17T22:00:00.000Z,,,3\s+sbc-ams,calls,2018-11-17T22:05:00.000Z,,,0/,
  );
  expect((await run(line)).stdout).toMatch(/calls +2018-11-1\d \d\d:\d5:00 +- +0/);
  expect((await run(`${line} --json`)).json).toEqual(json);
});

test("test-route takes and shows names, with each rewrite and the rule that discards", async () => {
  const rewrite = (manipulatedEntity, originalValue, manipulatedValue) => ({
    manipulatedEntity,
    originalValue,
    manipulatedValue,
    isChanged: originalValue !== manipulatedValue,
    manipulationsList: [{ usingManipulatingEntityName: "e164", isChanged: true }],
  });
  const path = {
    destNode: 13,
    destPeerConnection: 4,
    routingRuleID: 5,
    routingRuleAction: 1,
    edges: [{ connSrcNode: 12 }],
  };
  const json = {
    preRouteManipulationsList: [rewrite("DEST_URI_USER", "030765", "+3130765"), rewrite("SOURCE_URI_USER", "1", "1")],
    paths: [{ ...path, pathRouteManipulationsList: [rewrite("USER_CREDENTIALS_PASSWORD", "", "hidden")] }],
    discardingByRoutingRule: 9,
    discardingByRrName: "night",
  };
  const { run, sent } = await arm({
    "POST /routing/testRoute": { json },
    "GET /topology/peerCon": { json: [{ Id: 4, name: "carrier-a" }] },
    "GET /routing/routingRule": { status: 409 },
    "GET /routing/routingRule/{id}": { json: { id: 5, name: "national" } },
  });
  expect((await run("routing test-route --to 030765 --node sbc-ams")).stdout).toBe(`Before routing
  callee    030765 → +3130765, by e164
Route 1
  rule      national (5), action 1
  nodes     sbc-ams (12) → sbc-utr (13)
  peer-con  carrier-a (4)
  user credentials password  (empty) → ********
If those routes fail, the call is discarded
  rule      night (9)
`);
  expect(sent()).toContain('POST /routing/testRoute {"destUser":"030765","srcNode":12}');
});
