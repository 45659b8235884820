import { statSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Key } from "../support/terminal.js";
import { ARM_TOKEN, AZURE_TOKEN, PASSWORD } from "./appliances.js";
import { arm } from "./support.js";

const NO_VARIABLES = { TLEX_ARM_URL: "", TLEX_ARM_USER: "", TLEX_ARM_PASSWORD: "" };

test.each([
  ["topology node lock 12 -y", 'PUT /topology/node/12/lock {"lock":"1"}'],
  ["topology peer-con unlock 4,5 6", 'PUT /topology/peerCon/lock?filter=(id=4;5;6) {"lock":"0"}'],
  ["topology customer lock 3 --only outgoing -y", 'PUT /topology/customer/3/lock {"lock":3}'],
  ["planning node lock 3", 'POST /planning/node/3/lock {"lock":"1"}'],
  ["alarms active ack 9", 'PUT /alarms/active/9 {"isAcknowledged":true}'],
  ["alarms history list --severity Minor,major --limit 5", "GET /alarms/history?filter=(severity=minor;major)&limit=5"],
  [
    "identity user list --search Alex --origin 1 --origin -1 --sort -name",
    "GET /identity/user?filter=(searchString~Alex,origin=1;-1)&sort=-name",
  ],
  ["routing attribute-group patch 2 --add 020,+31", 'PATCH /routing/attributeGroup/2 {"add":["020","+31"]}'],
  [
    "routing test-route --from 100 --to 200 --peer-con 4",
    'POST /routing/testRoute {"srcUser":"100","destUser":"200","srcPeerConnection":4}',
  ],
  [
    "statistics report topNodes --statistics DESTINATION_CALL --until 2018-11-18T22:00Z",
    "GET /statistics/report/topNodes?filter=(statistics=DESTINATION_CALL,endDate=1542578400,startDate=1542492000,dateType=RANGE)",
  ],
  [
    "statistics report nodeOverTime --statistics A,B --last 2 --unit hour --graph statistics",
    "GET /statistics/report/nodeOverTime?filter=(statistics=A;B,relativeTimeUnit=HOUR,relativeTimeUnitValue=2,overTimeGraphType=MULTUPLE_STATISTICS,dateType=RELATIVE)",
  ],
])("%s sends %s", async (line, request) => {
  const { run, sent } = await arm();
  expect(await run(line)).toMatchObject({ code: 0 });
  expect(sent()).toEqual([request]);
});

describe("logging in", () => {
  test("a profile is stored apart from those of tlex, and serves later commands", async () => {
    const { runBuilt: run, url, env } = await arm();
    const login = await run(`login --url ${url} --user Operator --password-file password.txt`, { env: NO_VARIABLES });
    expect(login.stderr).toContain("ADMIN");
    expect(statSync(join(env.TLEX_CONFIG_DIR, "tlex-arm.json")).mode & 0o777).toBe(0o600);
    expect((await run("topology node list -q", { env: NO_VARIABLES })).stdout).toBe("12\n13\n");
  });

  test.each([
    ["--azure-token-file token.txt", {}],
    ["--no-input", { TLEX_ARM_AZURE_TOKEN: AZURE_TOKEN }],
  ])("an Azure token is exchanged once, and never traced (%s)", async (flags, env) => {
    const { run, requests } = await arm();
    const { code, stderr } = await run(`alarms active list --all --verbose ${flags}`, { env });
    expect(code).toBe(0);
    expect(requests.map(({ headers }) => headers.authorization)).toEqual([
      undefined,
      ...Array(2).fill(`Bearer ${ARM_TOKEN}`),
    ]);
    expect(stderr).not.toMatch(new RegExp(`${ARM_TOKEN}|${AZURE_TOKEN}`));
  });

  test.each([{ TLEX_ARM_PASSWORD: "not this one" }, { TLEX_ARM_USER: "" }])("%o exits 3", async (env) => {
    expect(await (await arm()).run("server list", { env })).toMatchObject({ code: 3, stdout: "" });
  });
});

describe("guards", () => {
  test.each([
    [["topology", "node", "delete", "--yes"], "No node given"],
    [["topology", "node", "delete", "", "--yes"], "is empty"],
    [["topology", "sync", "--node", "", "--yes"], "empty"],
    [["topology", "sync"], "--yes"],
    [["topology", "node", "list", "--name", "a,b"], "cannot filter"],
    [["certificate", "delete", "..", "--yes"], "not an identifier"],
    [["ntp-server", "create"], "needs a body"],
    [["security", "operator", "create", "--set", "password=hunter22"], "--secret"],
    [["api", "PUT", "/configuration/azure", "--set", 'a={"clientSecret":"hunter22"}'], "holds a secret"],
    [["security", "operator", "create", "--set", "name=a", "--secret", "password=hunter22"], "Cannot read"],
    [["security", "operator", "create", "--set", "name=a"], "--secret password=FILE"],
    [["login", "--dry-run"], "no dry run"],
  ])("%j is refused", async (args, why) => {
    const { run, requests } = await arm();
    const { code, stderr } = await run(args);
    expect([code, requests]).toEqual([2, []]);
    expect(stderr).toContain(why);
    expect(stderr).not.toContain("hunter22");
  });

  test("text stays inside its segment or its term", async () => {
    const { run, requests } = await arm();
    await run("certificate delete ../server/1?a#b --yes");
    await run("calls list --callee +31&x=1");
    expect(requests[0].target).toBe("/ARM/v1/certificate/..%2Fserver%2F1%3Fa%23b");
    expect(requests[1].query).toEqual({ filter: "(dstUriBeforeManipulation~+31&x=1)" });
  });

  test("a masked object is not sent back", async () => {
    const { run, sent } = await arm({ "GET /configuration/analytics": { json: { password: "database-key" } } });
    const { stdout: input } = await run("configuration analytics get --json");
    const { code, stderr } = await run("configuration analytics update --data -", { input });
    expect([code, sent().length]).toEqual([2, 1]);
    expect(stderr).toContain("--show-secrets");
  });

  test.each(["topology node sync 12 -y", "api GET /topology/node/12/sync"])("%s is never repeated", async (line) => {
    const { run, sent } = await arm({ "GET /topology/node/{id}/sync": { status: 503 } });
    expect([(await run(line)).code, sent().length]).toEqual([5, 1]);
  });

  test("a dry run needs no credentials, and masks even with --show-secrets", async () => {
    const { run, url } = await arm();
    const input = '{"name":"a","password":"hunter22"}';
    const line = "identity server update 3 --data - --secret pin=secret.txt --dry-run --json --show-secrets";
    expect((await run(line, { input, env: { TLEX_ARM_PASSWORD: "" } })).json).toEqual({
      method: "PUT",
      url: `${url}/ARM/v1/identity/server/3`,
      body: { name: "a", password: "********", pin: "********" },
    });
  });
});

describe("answers", () => {
  test.each(["topology node delete 12 13 -y", "api DELETE /topology/node?filter=(id=12;13)"])(
    "%s exits 1 for a failed item",
    async (line) => {
      const multiStatusJsonList = [
        { id: 12, status: 200 },
        { id: 13, status: 409, description: "Not locked" },
      ];
      const { run } = await arm({ "DELETE /topology/node": { json: { multiStatusJsonList } } });
      const { code, json, stderr } = await run(`${line} --json`);
      expect([code, json]).toEqual([1, { multiStatusJsonList }]);
      expect(JSON.parse(stderr).error).toMatchObject({
        code: "items_failed",
        message: "1 of 2 failed: 13 (Not locked)",
      });
    },
  );

  test.each([200, 409])("a bare list of statuses is read too, under HTTP %i", async (status) => {
    const json = [{ id: 13, status: 409, description: "In use" }];
    const { run } = await arm({ "DELETE /calls/quota": { status, json } });
    const { code, stderr } = await run("calls quota delete 12 13 -y");
    expect(code).toBe(1);
    expect(stderr).toContain("13 (In use)");
  });

  test("a rule that reads back in the other state is a failure", async () => {
    const { run } = await arm({ "GET /routing/routingRule/{id}": { json: { id: 5, adminState: 0 } } });
    expect(await run("routing routing-rule lock 5 -y")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("unlocked"),
    });
  });

  test("states are words, and a customer's are numbered differently", async () => {
    const { run } = await arm({ "GET /topology/customer": { json: [{ Id: 1, name: "Acme", adminState: 2 }] } });
    expect((await run("topology node list")).stdout).toMatch(/^13 +sbc-utr +logout +locked /m);
    expect((await run("topology customer list")).stdout).toMatch(/^1 +Acme +unlocked /m);
  });

  test("secrets are masked, also where no field name gives them away", async () => {
    const json = [
      { Password: "hidden-1", community: "hidden-2", license: "hidden-3", raw: "hidden-4" },
      { params: [{ name: "key", value: "hidden-5" }] },
      { createDate: 1, value: '{"user":{"password":"hidden-6"}}' },
      { createDate: 2, value: '{"name":"harmless"}' },
      {
        manipulatedEntity: "USER_CREDENTIALS_PASSWORD",
        originalValue: "hidden-7",
        manipulationsList: [{ a: "hidden" }],
      },
    ];
    const { run } = await arm({ "GET /journal": { json } });
    const { stdout } = await run("journal list --json");
    expect(stdout).not.toContain("hidden");
    expect(stdout).toContain("harmless");
    expect((await run("journal list --json --show-secrets")).json).toEqual(json);
    expect((await run("topology node configure 12")).stdout).toBe("https://192.0.2.12/********\n");
  });

  test("an error that echoes secrets is masked", async () => {
    const echo = ({ body }) => ({ status: 409, json: { description: `${PASSWORD} ${body}` } });
    const { run } = await arm({ "POST /security/operator": echo });
    const { code, stderr } = await run("security operator create --set name=a --secret password=secret.txt");
    expect(code).toBe(1);
    expect(stderr).toContain('******** {"name":"a","password":"********"} (HTTP 409)');
  });
});

test("on a terminal, several nodes are picked and the lock is confirmed", async () => {
  const { terminal, sent } = await arm();
  const screen = terminal("topology node lock");
  await screen.sees(/sbc-utr/);
  screen.type(Key.ctrlA + Key.enter);
  await screen.sees(/Lock nodes 12 \(sbc-ams\), 13 \(sbc-utr\)\?/);
  screen.type(`y${Key.enter}`);
  expect(await screen.exited).toBe(0);
  expect(sent().at(-1)).toBe('PUT /topology/node/lock?filter=(id=12;13) {"lock":"1"}');
});
