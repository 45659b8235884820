import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { DEFINITIONS, LIMITS } from "../../src/analysis/rules/index.js";
import { analysisOptions } from "../../src/cli/check/flags.js";
import { Names } from "../../src/cli/input/names.js";
import { formatDuration } from "../../src/kit/values/duration.js";
import { ROOT, scratch } from "../support/cli.js";

const FIXTURE = readFileSync(join(ROOT, "test/fixtures/rules-v1.yaml"), "utf8");
const ctx = { names: async () => new Names([{ tlc: "7919000a", name: "Markt, west", cells: [] }]) };

async function settings(content, flags = {}) {
  const rules = join(scratch(), "rules");
  writeFileSync(rules, content);
  return (await analysisOptions(ctx, { rules, ...flags })).settingsOf;
}

test.each([
  ["UTF-8", FIXTURE],
  ["a fence, with no-break spaces", `\`\`\`yaml\n${FIXTURE.replaceAll(": ", ":\u00a0")}\`\`\`\n`],
  ["UTF-16 with CRLF", Buffer.from(`\ufeff${FIXTURE.replaceAll("\n", "\r\n")}`, "utf16le")],
])("the fixture of version 1 in %s gives each TLC what names it, and keeps numbers as text", async (_, content) => {
  const of = await settings(content);
  expect(of("791901E0")).toMatchObject({
    limits: { silence: 15_000, wait: 300_000, latency: 1000 },
    exemptPairs: [["02", "86"]],
    exemptGroups: { "no-state": ["31", "#12"] },
  });
  expect(of("NLZH0023")).toMatchObject({ limits: { wait: 300_000 }, exemptPairs: [] });
  expect(of("other")).toMatchObject({ limits: { silence: 15_000, wait: 210_000 } });
  expect(of("other").rules).not.toContain("no-prediction");
});

test("JSON works, a TLC may go by its name, and flags rank between the whole file and a TLC's entry", async () => {
  const file = {
    limits: { "max-silence": 20 },
    tlcs: { "Markt, west": { limits: { "max-silence": "1m" }, only: "silent" } },
  };
  const of = await settings(JSON.stringify(file, null, "\t"), { maxSilence: 30_000 });
  expect([of("7919000a").limits.silence, of("7919000a").rules, of("B").limits.silence]).toEqual([
    60_000,
    ["silent"],
    30_000,
  ]);
});

test.each([
  ["limits:\n  max-silense: 5s", 2, /not a key of limits/, /Did you mean max-silence/],
  ["limits:\n\n  max-silence: soon", 3, /not a duration/],
  ["skip:\n  - clock\n  - clok", 3, /no rule "clok"/, /Did you mean clock/],
  ["skip: clock\nskip: silent", 2, /occurs twice/],
  ["exempt-pairs: [02, 06]", 1, /list of two signal groups/],
  ["exempt-groups:\n  no-state:\n    - #12", 3, /signal group is missing/],
  ["tlcs:\n  Stationsplein:\n    skip: clock", 2, /not a TLC identifier/],
  ["tlcs:\n  A:\n    max-silence: 5s", 3, /not a key of the entry for "A"/],
  ["tlcs:\n  - A", 2, /tlcs must hold keys/],
  ["version: 2", 1, /only version 1/],
  ["limits:\n\tmax-silence: 5s", 2, /Tabs/],
  ['{\n"skip": ["clock"\n}', 3, /./],
])("refuses %j with its line", async (text, line, message, hint = undefined) => {
  const error = await settings(text).catch((thrown) => thrown);
  expect(error).toMatchObject({ exitCode: 2, message: expect.stringContaining(`, line ${line}: `) });
  expect(error.message).toMatch(message);
  if (hint) expect(error.hint).toMatch(hint);
});

test("refuses a file that is nested without end", async () => {
  for (const text of ["[".repeat(50_000), '{"a":'.repeat(50_000), "- ".repeat(50_000)]) {
    await expect(settings(text)).rejects.toMatchObject({ exitCode: 2, message: expect.stringMatching(/levels deep/) });
  }
});

test("the reference has a row for each rule and each limit, as the list of rules gives it", () => {
  const page = readFileSync(join(ROOT, "docs/reference/checks.md"), "utf8");
  const rules = DEFINITIONS.map(({ name, summary, severity }) => `| \`${name}\` | ${summary} | ${severity} |\n`);
  const limits = LIMITS.map(
    ([name, each]) => `| \`--${each.flag}\` | ${each.text} | ${formatDuration(each.default)} | \`${name}\` |\n`,
  );
  expect(page).toContain(rules.join(""));
  expect(page).toContain(limits.join(""));
});
