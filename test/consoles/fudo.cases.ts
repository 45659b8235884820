import { describe, expect, test } from "vitest";
import { Key } from "../support/terminal.js";
import { exact, IDS, PASSWORD, SESSION, USERS } from "./appliances.js";
import { fudo } from "./support.js";

const [A, B, C] = IDS;

test.each([
  [`sessions kill ${B} -y`, `POST /sessions/${B}/command {"command":"kill"}`],
  [`users block ${B} --reason gone -y`, `PATCH /users/${B} {"blocked":true,"reason":"gone"}`],
  [`servers granted-users add ${A} ${B}`, `POST /servers/${A}/granted_users {"user_id":${B}}`],
  [`users granted-users remove ${A} ${B} -y`, `DELETE /users/${A}/granted_users/${B}`],
  [
    `safes account-listeners add ${A} ${B} ${C}`,
    `POST /safes/${A}/account_listeners {"account_id":${B},"listener_id":${C}}`,
  ],
  [
    `users methods set-secret ${A} ${B} --secret secret=secret.txt`,
    `PATCH /users/${A}/methods/${B} {"secret":"a-new-secret"}`,
  ],
  [`accounts update ${A} --set server_id=${B}`, `PATCH /accounts/${A} {"server_id":${B}}`],
  [`listeners replace ${A} --set rdp.tls_private_key=null`, `PUT /listeners/${A} {"rdp":{"tls_private_key":null}}`],
])("%s sends %s", async (line, request) => {
  const { run, sent } = await fudo();
  expect(await run(line)).toMatchObject({ code: 0 });
  expect(sent()).toEqual([request]);
});

describe("ids", () => {
  test.each(["table", "csv", "json", "ndjson"])("stay exact in %s", async (format) => {
    const { stdout } = await (await fudo()).run(`users list --format ${format}`);
    expect(stdout.match(/(?<!["'\d])\d{18}/g)).toEqual(IDS);
  });

  test.each([
    [`.[] | select(.id == ${B}) | .name`, "jsmith"],
    ["map(.id) | max", C],
    ['.[1] | "\\(.id)"', B],
    [".[0] | {id}", `{"id":${A}}`],
  ])("stay exact in --jq %s", async (expression, result) => {
    expect((await (await fudo()).run(["users", "list", "--jq", expression])).stdout).toBe(`${result}\n`);
  });

  test("stay exact in --data", async () => {
    const { run, sent } = await fudo();
    await run("accounts create --data -", { input: `{ "server_id": ${C} }` });
    expect(sent()).toEqual([`POST /accounts {"server_id":${C}}`]);
  });

  test("a name stands for an id, unless it is unknown or not unique", async () => {
    const { run, sent } = await fudo({ "GET /users": exact([...USERS, { id: 4, name: "admin" }]) });
    await run("users unblock mjones");
    expect(await run("users delete jsmit -y")).toMatchObject({
      code: 4,
      stderr: expect.stringContaining("mean jsmith?"),
    });
    expect(await run("users delete admin -y")).toMatchObject({ code: 2 });
    expect(sent().filter((each) => !each.startsWith("GET"))).toEqual([`PATCH /users/${C} {"blocked":false}`]);
  });
});

describe("the session", () => {
  const paged = ({ query }) => {
    const page = Number(query.page ?? 1);
    const next = page < 3 ? `http://127.0.0.1:1/api/system/users?page=${page + 1}&sessionid=${query.sessionid}` : null;
    return exact({ count: 3, next, previous: null, results: [USERS[page - 1]] });
  };

  test("one login serves every page, and the link to the next is not followed", async () => {
    const { run, requests } = await fudo({ "GET /users": paged });
    expect((await run("users list --all -q")).stdout).toBe(`${IDS.join("\n")}\n`);
    expect(requests).toHaveLength(4);
    expect((await run("users list --blocked -q")).stdout).toBe(`${C}\n`);
  });

  test.each(["users list", "api GET /users", "safes list", "api POST /login --data -"])(
    "its id is never printed by %s",
    async (line) => {
      const { run } = await fudo({
        "GET /users": paged,
        "GET /safes": ({ query }) => ({ status: 500, body: `${"x".repeat(280)} ${query.sessionid}` }),
      });
      const input = JSON.stringify({ username: "admin", password: PASSWORD });
      const { stdout, stderr } = await run(`${line} --verbose --show-secrets --json`, { input });
      expect(stderr).toContain("< 200");
      expect(stdout + stderr).not.toContain(SESSION.slice(0, 10));
    },
  );

  test.each([
    [[401, 200], 0],
    [[401, 401], 3],
  ])("answers %j mean one more login, and exit %i", async (statuses, code) => {
    const { run, requests } = await fudo({ "GET /safes": () => ({ status: statuses.shift(), json: [] }) });
    expect((await run("safes list")).code).toBe(code);
    expect(requests.map(({ route }) => route)).toEqual(["POST /login", "GET /safes", "POST /login", "GET /safes"]);
  });

  test("it can travel in a header", async () => {
    const { run, requests } = await fudo();
    expect((await run("users list --session-in header")).code).toBe(0);
    expect(requests[1].target).toBe("/api/system/users");
  });

  test("a refused login names the list of addresses, and is not tried again", async () => {
    const { run, requests } = await fudo();
    const { code, stderr } = await run("users list", { env: { TLEX_FUDO_PASSWORD: "not this one" } });
    expect([code, requests.length]).toEqual([3, 1]);
    expect(stderr).toContain("IP address");
  });
});

test.each([
  ["\ufeffhunter22\r\n  \r\n", "hunter22", false],
  ["hunter22 \n", "hunter22 ", true],
  ["BEGIN\r\nkey\r\nEND", "BEGIN\nkey\nEND\n", false],
])("the secret file %j gives %j", async (input, secret, warns) => {
  const { run, requests } = await fudo();
  const { stderr } = await run(`users methods set-secret ${A} ${B} --secret secret=-`, { input });
  expect(JSON.parse(requests[1].body)).toEqual({ secret });
  expect(stderr.includes("warning")).toBe(warns);
});

test("a validation error names each field", async () => {
  const json = { name: ["Taken."], credentials: { method: ["Required."], secret: "abc" } };
  const { code, stderr } = await (await fudo({ "POST /accounts": { status: 400, json } })).run(
    "accounts create --set name=a",
  );
  expect(code).toBe(1);
  expect(stderr).toContain("name: Taken.; credentials.method: Required. (HTTP 400)");
});

test("passwords are masked, and fields that only mention one are not", async () => {
  const json = { password_visible: true, password_change_policy: 3, changer: { ssh_password: "hunter22" } };
  const { run } = await fudo({ "GET /accounts/{id}": { json } });
  expect((await run(`accounts get ${A} --json`)).json).toEqual({ ...json, changer: { ssh_password: "********" } });
});

describe("on a terminal", () => {
  test("only live sessions are offered, and a no kills none", async () => {
    const { terminal, sent } = await fudo();
    const screen = terminal("sessions kill");
    await screen.sees(/mjones/);
    expect(screen.screen()).not.toContain("admin");
    screen.type(Key.enter);
    await screen.sees(new RegExp(`Kill session ${B}\\?`));
    screen.type(`n${Key.enter}`);
    expect(await screen.exited).toBe(130);
    expect(sent()).toHaveLength(1);
  });

  test("a needed secret is asked for, and not shown", async () => {
    const { terminal, sent } = await fudo();
    const screen = terminal(`users methods create ${A} --type password`);
    await screen.sees(/secret:/);
    screen.type(`hunter22${Key.enter}`);
    expect(await screen.exited).toBe(0);
    expect(screen.raw()).not.toContain("hunter22");
    expect(sent()).toEqual([`POST /users/${A}/methods {"type":"password","secret":"hunter22"}`]);
  });
});
