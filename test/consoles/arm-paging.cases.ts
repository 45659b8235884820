import { expect, test } from "vitest";
import { arm } from "./support.js";

const IDS = [5, 4, 3, 2, 1];
const ALL = "5\n4\n3\n2\n1\n";
const page = (index) => IDS.slice(2 * index, 2 * index + 2).map((id) => ({ id, sessionKey: String(id) }));
const listed = (rows) => (rows.length > 0 ? { json: rows } : { status: 204 });

const journal = (first) => (query) => {
  const pageNumber = Number(query.page ?? first);
  return { json: { totalPages: 3, totalElements: 5, pageNumber, elements: page(pageNumber - first) } };
};

// Each server hands out two rows at a time, whatever the limit.
test.each([
  ["pages from 1", "cac profile", "/cac/profile", (query) => listed(page((query.page ?? 1) - 1))],
  ["pages from 0", "cac profile", "/cac/profile", (query) => listed(page(query.page ?? 0))],
  ["a server that ignores paging", "cac profile", "/cac/profile", () => listed(IDS.map((id) => ({ id })))],
  ["an envelope from 1", "journal", "/journal", journal(1)],
  ["an envelope from 0", "journal", "/journal", journal(0)],
  [
    "falling ids",
    "alarms history",
    "/alarms/history",
    ({ after = 99 }) =>
      listed(
        IDS.filter((id) => id < after)
          .slice(0, 2)
          .map((id) => ({ id })),
      ),
  ],
  [
    "page indexes",
    "identity user",
    "/identity/user",
    ({ after = 0 }) => ({
      json: { cursor: { before: after - 1, after: after < 2 ? +after + 1 : -1 }, users: page(after) },
    }),
  ],
  [
    "a cursor",
    "calls",
    "/calls",
    ({ cursor = 0 }) => ({ json: { cursor: cursor < 2 ? +cursor + 1 : -1, calls: page(cursor) } }),
  ],
])("--all follows %s", async (_, group, path, answer) => {
  const { run } = await arm({ [`GET ${path}`]: ({ query }) => answer(query) });
  expect(await run(`${group} list --all -q`)).toMatchObject({ code: 0, stdout: ALL });
});

test("pages that repeat end the list, as a failure", async () => {
  const { run, requests } = await arm({ "GET /calls": { json: { cursor: 1, calls: page(0) } } });
  expect(await run("calls list --all -q")).toMatchObject({ code: 1, stdout: "5\n4\n" });
  expect(requests).toHaveLength(3);
});

test("without --all, a notice says that there is more", async () => {
  const { run } = await arm({ "GET /journal": ({ query }) => journal(1)(query) });
  const { json, stderr } = await run("journal list --json");
  expect(json).toEqual(page(0));
  expect(stderr).toContain("--all");
});

test.each([
  ["journal", "/journal", { totalPages: 2, pageNumber: 1, elements: page(0) }],
  ["identity user", "/identity/user", { cursor: { before: -1, after: 1 }, users: page(0) }],
])("the first page of %s says so too", async (group, path, json) => {
  const { run } = await arm({ [`GET ${path}`]: { json } });
  expect((await run(`${group} list`)).stderr).toContain("--all");
});

test("rows with no id are all kept, though some are alike", async () => {
  const pages = [[{ name: "a" }, { name: "b" }], [{ name: "a" }], []];
  const { run } = await arm({ "GET /cac/profile": ({ query }) => listed(pages[query.page ?? 0]) });
  expect((await run("cac profile list --all -q")).stdout).toBe("a\nb\na\n");
});

test("a list that pages by id is not followed in another order", async () => {
  const { run } = await arm({ "POST /identity/userGroup/dryRun": { json: page(0) } });
  expect(await run("identity user-group dry-run --set name=x --all --sort name")).toMatchObject({
    code: 2,
    stdout: "",
  });
});

test("204 is an empty list", async () => {
  const { run } = await arm({ "GET /alarms/active": { status: 204 } });
  expect(await run("alarms active list --json")).toMatchObject({ code: 0, stdout: "[]\n" });
});
