import { expect, test } from "vitest";
import { IDS } from "./appliances.js";
import { arm, fudo } from "./support.js";

test("a journal entry's secret is masked, however its fields are spelled", async () => {
  const { run } = await arm({
    "GET /journal/{id}": { json: { Id: 1, Action: "ADD", Value: '{"password":"old-secret"}' } },
  });
  const { code, stdout } = await run("journal get 1 --json");
  expect([code, stdout.includes("old-secret")]).toEqual([0, false]);
});

test("--quiet never prints the id of something else", async () => {
  const blacklist = await arm({ "GET /blacklist": { json: [{ policyId: 3, Number: "+3120111" }] } });
  expect((await blacklist.run("blacklist list -q")).stdout).toBe("+3120111\n");
  const safes = await fudo({ "GET /safes/{id}/users": { json: [{ safe: { id: 7, name: "production" } }] } });
  expect(await safes.run(`safes users list ${IDS[0]} -q`)).toMatchObject({ code: 1, stdout: "" });
});

test("an operator is found by its user name", async () => {
  const { run, sent } = await arm({ "GET /security/operator": { json: [{ id: 4, userName: "backup" }] } });
  await run("security operator delete backup --yes");
  expect(sent().at(-1)).toBe("DELETE /security/operator/4");
});

test("an error of an unknown shape keeps its words, and not its secrets", async () => {
  const json = { errorMessage: "Node 99 does not exist", Password: "stored-secret" };
  const { run } = await arm({ "GET /topology/node/{id}": { status: 409, json } });
  const { stderr } = await run("topology node get 99");
  expect(stderr).toContain("Node 99 does not exist");
  expect(stderr).not.toContain("stored-secret");
});

test("the busiest routes are in their table, and a discarded call is in its CSV", async () => {
  const { run } = await arm({
    "GET /performanceMonitoring/topRoutes": { json: [{ startTimeTs: "08:00", routes: [{ route: "A->B", hits: 55 }] }] },
    "POST /routing/testRoute": { json: { paths: [], discardingByRoutingRule: "night" } },
  });
  expect((await run("performance-monitoring top-routes")).stdout).toContain("A->B (55)");
  expect((await run("routing test-route --to 112 --format csv")).stdout).toContain("night");
});

test("a user with a password logs in as such, though the profile is an Azure one", async () => {
  const { run, requests } = await arm();
  await run("login --azure-token-file token.txt", { env: { TLEX_ARM_USER: undefined, TLEX_ARM_PASSWORD: undefined } });
  expect((await run("topology node list")).code).toBe(0);
  expect(requests.map(({ route }) => route)).toEqual([
    "POST /login/microsoft/authentication/token",
    "GET /topology/node",
  ]);
});

test.each([
  [arm, "api DELETE /topology/node?filter=(id=)"],
  [arm, "calls list --from 2026-03-05 --until 2026-03-02"],
  [arm, "statistics report armOverTime --statistics DESTINATION_CALL --last 2 --unit hour --since 1h"],
  [fudo, "api GET /users?sessionid=typed-secret --dry-run"],
])("refuses before any request (%#)", async (system, line) => {
  const { run, requests } = await system();
  const { code, stdout, stderr } = await run(line);
  expect([code, requests, (stdout + stderr).includes("typed-secret")]).toEqual([2, [], false]);
});
