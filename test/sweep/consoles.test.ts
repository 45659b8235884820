import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { commandPath, commandTree, textOf } from "../../src/kit/program/define.js";
import { ARM_ROUTES, FUDO_ROUTES } from "../consoles/routes.js";
import { arm, fudo, PROGRAMS } from "../consoles/support.js";
import { ROOT, shell } from "../support/cli.js";

const SYSTEMS = [
  { name: "arm", start: arm, routes: ARM_ROUTES, count: 322 },
  { name: "fudo", start: fudo, routes: FUDO_ROUTES, count: 69 },
];

/** The arguments of an example, without its program and its redirection. */
const argsOf = (example) =>
  example
    .replace(/ > .*/, "")
    .match(/'[^']*'|\S+/g)
    .slice(1)
    .map((word) => word.replaceAll("'", ""));

describe.each(SYSTEMS)("tlex-$name", ({ name, start, routes, count }) => {
  const commands = commandTree(PROGRAMS[name](process).root);
  const page = readFileSync(join(ROOT, "docs/siblings", `${name}.md`), "utf8");

  async function startExamples() {
    const system = await start();
    const runExample = async (example, more?) => ({ example, ...(await system.run(argsOf(example), more)) });
    return { ...system, runExample };
  }

  test("the help examples all work, and between them reach every operation of the manual", async () => {
    const { url, cwd, requests, runExample } = await startExamples();
    const examples = new Set(
      commands.flatMap((each) => textOf(each).examples).filter((each) => !each.includes("--template")),
    );
    for (const example of examples) {
      if (example.includes(" profiles ")) await runExample(`tlex-${name} login`);
      const line = example.replace("<url>", url);
      expect(await runExample(line)).toMatchObject({ example: line, code: 0 });
      rmSync(join(cwd, "keystore.bin"), { force: true });
      if (example.includes("azure --password-command")) await runExample("x profiles remove default --yes");
      // The example of a bulk command names two items; one alone takes another route.
      if (line.includes(" 12 13")) expect(await runExample(line.replace(" 13", ""))).toMatchObject({ code: 0 });
    }
    expect(new Set(routes).size).toBe(count);
    expect([...new Set(requests.map(({ route }) => route))].sort()).toEqual(routes.toSorted());
  }, 180_000);

  test("every DELETE asks first, and no dry run changes anything", async () => {
    const { requests, runExample } = await startExamples();
    for (const each of commands.filter((command) => command.description().includes("It sends"))) {
      const example = textOf(each).examples[0].replace(" --yes", "");
      expect(await runExample(`${example} --dry-run`)).toMatchObject({ code: 0 });
      if (!each.description().includes("It sends DELETE")) continue;
      expect(await runExample(example)).toMatchObject({ code: 2, stderr: expect.stringContaining("--yes") });
    }
    // A dry run may log in and read, but a sync is a GET that changes something.
    expect(
      requests.map(({ route }) => route).filter((route) => !/^GET (?!.*sync$)|^POST \/login$/.test(route)),
    ).toEqual([]);
  }, 180_000);

  test("every body has documented fields, and its template agrees with them", async () => {
    const { requests, runExample } = await startExamples();
    const takers = commands.filter(
      (each) => each.options.some(({ long }) => long === "--data") && each.name() !== "api",
    );
    const templates = [];
    for (const each of takers)
      templates.push(await runExample(textOf(each).examples.find((line) => line.includes("--template"))));
    expect(requests).toEqual([]);
    for (const [index, each] of takers.entries()) {
      const { example, code, stdout } = templates[index];
      expect({ example, code, fields: Object.keys([JSON.parse(stdout)].flat()[0]).length > 0 }).toEqual({
        example,
        code: 0,
        fields: true,
      });
      const ids = each.registeredArguments.map(() => " 12").join("");
      const sent = await runExample(`${commandPath(each)}${ids} --data - --dry-run`, { input: stdout });
      expect({ example, code: sent.code, doubts: sent.stderr.match(/.*(The manual|lacks).*/g) }).toEqual({
        example,
        code: 0,
        doubts: null,
      });
    }
  }, 180_000);

  test("every command has a summary, an example, and no flag that the root would take", () => {
    const [root, ...others] = commands;
    const globals = root.options.map(({ long }) => long);
    for (const each of others) {
      expect(each.summary(), commandPath(each)).toMatch(/^[A-Z](?!.*\bitems?\b)[^{}]+$/);
      expect(textOf(each).examples.length, commandPath(each)).toBeGreaterThan(0);
      expect(each.options.filter(({ long }) => globals.includes(long))).toEqual([]);
    }
  });

  test("the docs list every command whose form is inferred", () => {
    const inferred = commands.filter((each) => each.description().includes("Inferred:"));
    const names = inferred.map((each) => commandPath(each).replace(/^\S+ /, ""));
    expect(names).not.toEqual([]);
    expect(names.filter((each) => !page.includes(`\`${each}\``))).toEqual([]);
  });

  test("the examples in the docs work in a shell", async () => {
    const { url, cwd, env } = await start();
    const blocks = [...page.matchAll(/```sh\n(.*?)```/gs)].map((match) => match[1]);
    const script = ["set -e", ...blocks.map((block) => block.replaceAll(`${name}.example.net`, url))].join("\n");
    const { code, stderr } = await shell(script, { cwd, env });
    expect(blocks).not.toEqual([]);
    expect(code, stderr).toBe(0);
  }, 180_000);
});
