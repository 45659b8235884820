import { expect, test } from "vitest";
import { exact, IDS } from "./appliances.js";
import { arm, fudo } from "./support.js";

const [A, B, C] = IDS;

test.each([
  ["blacklist create --set number=31201234567 --set hits=07", { number: "31201234567", hits: 7 }],
  ["ntp-server create --set serverName=true --set address=null", { serverName: "true", address: null }],
  [
    "routing attribute-group create --set values=3120,+3130 --set type=host-name",
    { values: ["3120", "+3130"], type: "HOST_NAME" },
  ],
  ["routing attribute-group create --set values=[3120] --set type=0", { values: ["3120"], type: "0" }],
  [
    "routing routing-group create --set adminState=locked --set prevRRGroupId=-1",
    { adminState: "LOCKED", prevRRGroupId: -1 },
  ],
  ["identity file-repository create --set status=active --set isNameUnique=no", { status: 1, isNameUnique: false }],
  [
    "routing routing-rule create --set actions[0].nodeId=sbc-utr --set sourceNodes=sbc-ams,4",
    { actions: [{ nodeId: 13 }], sourceNodes: [12, 4] },
  ],
  ["topology node-archive create --set [0].serialId=123", [{ serialId: "123" }]],
  ['server create --set port="auto"', { port: "auto" }],
])("%s sends %j", async (line, body) => {
  const { run, requests } = await arm();
  expect((await run(line)).code).toBe(0);
  expect(JSON.parse(requests.at(-1).body)).toEqual(body);
});

test.each([
  ["routing routing-rule list --admin-state locked --quality Good", "(adminState=1,quality=2)"],
  ["topology customer list --admin-state unlocked", "(adminState=2)"],
  ["topology customer list --admin-state 1", "(adminState=1)"],
  ["externals syslog list --source-type router", "(sourceType=ROUTER)"],
  ["topology peer-con list --node-id sbc-utr", "(nodeId=13)"],
])("%s filters on %s", async (line, filter) => {
  const { run, requests } = await arm();
  await run(line);
  expect(requests.at(-1).query).toEqual({ filter });
});

test.each([
  [arm, "identity server update 3 --set password=hunter22", "holds a secret"],
  [fudo, "users create --role admn", "Did you mean admin?"],
  [fudo, "servers create --port 70000", "1 to 65535"],
  [fudo, "accounts create --type regular --method password", "--secret credentials.secret=FILE"],
])("a value that does not fit is refused before any request (%#)", async (system, line, why) => {
  const { run, requests } = await system();
  expect(await run(line)).toMatchObject({ code: 2, stderr: expect.stringContaining(why) });
  expect(requests).toEqual([]);
});

test.each([
  ["server create --set port=http", '{"port":"http"}', 'port as integer, not "http"'],
  ["server create --set port=1.5", '{"port":1.5}', 'port as integer, not "1.5"'],
  ['topology peer-con create --set nodeId={"id":12}', '{"nodeId":{"id":12}}', "nodeId as id or name"],
  ["topology connection create --set weight=heavy", '{"weight":"heavy"}', '1 to 100, not "heavy"'],
  ["routing routing-rule list --admin-state lokced", "(adminState=lokced)", "Did you mean LOCKED?"],
])("%s is sent as it was typed, with one warning", async (line, sent, why) => {
  const { run, requests } = await arm();
  const { code, stderr } = await run(line);
  expect([code, requests.at(-1).body || requests.at(-1).query.filter]).toEqual([0, sent]);
  expect(stderr).toContain(why);
  expect(stderr.match(/sent all the same/g)).toHaveLength(1);
});

test("what the manual does not know is sent, with a warning and a suggestion", async () => {
  const { run, sent } = await arm();
  const input = '{"connections":[{"srcNodId":1}],"weight":500}';
  const { stderr } = await run("topology connection create --data - --set nmae=a", { input });
  expect(sent()).toEqual(['POST /topology/connection {"connections":[{"srcNodId":1}],"weight":500,"nmae":"a"}']);
  for (const words of [
    '"nmae" here. Did you mean name?',
    "Did you mean srcNodeId?",
    '1 to 100, not "500"',
    "lacks name",
  ]) {
    expect(stderr).toContain(words);
  }
});

test("the help and the template list the fields, and need no login and no item", async () => {
  const { run, requests } = await arm();
  const env = { TLEX_ARM_URL: "", TLEX_ARM_PASSWORD: "" };
  expect((await run("routing attribute-group update --template", { env })).json).toEqual({
    name: "",
    type: "PREFIX",
    values: [],
  });
  expect((await run("externals alarms create --template", { env })).json).toMatchObject([{ source: "" }]);
  const { stdout } = await run("topology connection create --help");
  expect(stdout).toMatch(/^ {2}name +text, required\. A unique name\.$/m);
  expect(stdout).toContain("connections[0].srcNodeId");
  expect(requests).toEqual([]);
});

test.each([
  ["users create --name snmp --role Service", ['POST /users {"name":"snmp","role":"service"}']],
  ["servers create --name web1 --address 192.0.2.1", ['POST /servers {"name":"web1","address":"192.0.2.1"}']],
  [
    `safes update ${A} --login-reason --no-rdp-clipboard`,
    [`PATCH /safes/${A} {"login_reason":true,"rdp":{"clipboard":false}}`],
  ],
  [
    "accounts create --type regular --server web1 --method password --secret credentials.secret=secret.txt --safe production",
    [
      `POST /accounts {"type":"regular","server_id":${B},"credentials":{"method":"password","secret":"a-new-secret"}}`,
      `POST /safes/${A}/accounts {"account_id":${C}}`,
    ],
  ],
  [
    "listeners create --protocol rdp --listen-port 3389 --rdp-security nla --generate-key",
    ['POST /listeners {"protocol":"rdp","listen_port":3389,"rdp":{"security":"nla","tls_private_key":null}}'],
  ],
])("Fudo's %s", async (line, writes) => {
  const { run, sent } = await fudo({
    "GET /servers": exact([{ id: B, name: "web1" }]),
    "POST /accounts": exact({ id: C }, 201),
  });
  expect((await run(line)).code).toBe(0);
  expect(sent().filter((each) => !each.startsWith("GET"))).toEqual(writes);
});
