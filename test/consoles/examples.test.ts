import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { describe, expect, onTestFinished, test } from "vitest";
import { createProgram as armProgram } from "../../src/consoles/arm/program.js";
import { createProgram as fudoProgram } from "../../src/consoles/fudo/program.js";
import { commandPath, commandTree, textOf } from "../../src/kit/program/define.js";
import { execute } from "../../src/kit/program/run.js";
import { ROOT, shell } from "../support/cli.js";
import { ARM_ROUTES, FUDO_ROUTES } from "./routes.js";
import { arm, fudo } from "./support.js";

const SYSTEMS = [
  { name: "arm", createProgram: armProgram, start: arm, routes: ARM_ROUTES, count: 322 },
  { name: "fudo", createProgram: fudoProgram, start: fudo, routes: FUDO_ROUTES, count: 69 },
];

describe.each(SYSTEMS)("tlex-$name", ({ name, createProgram, start, routes, count }) => {
  const commands = commandTree(createProgram(process).root);
  const page = readFileSync(join(ROOT, "docs/siblings", `${name}.md`), "utf8");

  /** In this process, as there are hundreds. */
  async function runExample(example, env) {
    const args = example
      .replace(/ > .*/, "")
      .match(/'[^']*'|\S+/g)
      .slice(1);
    const [stdin, stdout, stderr] = [new PassThrough(), new PassThrough().resume(), new PassThrough()];
    const { ctx, root } = createProgram({ stdin, stdout, stderr, env });
    const code = await execute(
      ctx,
      root,
      args.map((word) => word.replaceAll("'", "")),
    );
    return { example, code, stderr: String(stderr.read() ?? "") };
  }

  function enter(folder) {
    const before = process.cwd();
    process.chdir(folder);
    onTestFinished(() => process.chdir(before));
  }

  test("the help examples all work, and between them reach every operation of the manual", async () => {
    const { url, cwd, env, requests } = await start();
    enter(cwd);
    const examples = new Set(commands.flatMap((each) => textOf(each).examples));
    for (const example of examples) {
      if (example.includes(" profiles ")) await runExample(`tlex-${name} login`, env);
      const line = example.replace("<url>", url);
      expect(await runExample(line, env)).toMatchObject({ example: line, code: 0 });
      rmSync("keystore.bin", { force: true });
      if (example.includes("azure --password-command")) await runExample("x profiles remove default --yes", env);
      // The example of a bulk command names two items; one alone takes another route.
      if (line.includes(" 12 13")) expect(await runExample(line.replace(" 13", ""), env)).toMatchObject({ code: 0 });
    }
    expect(new Set(routes).size).toBe(count);
    expect([...new Set(requests.map(({ route }) => route))].sort()).toEqual(routes.toSorted());
  }, 180_000);

  test("every DELETE asks first, and no dry run sends anything", async () => {
    const { cwd, env, requests } = await start();
    enter(cwd);
    for (const each of commands.filter((command) => command.description().includes("It sends"))) {
      const example = textOf(each).examples[0].replace(" --yes", "");
      expect(await runExample(`${example} --dry-run`, env)).toMatchObject({ code: 0 });
      if (!each.description().includes("It sends DELETE")) continue;
      expect(await runExample(example, env)).toMatchObject({ code: 2, stderr: expect.stringContaining("--yes") });
    }
    expect(requests).toEqual([]);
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
