import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { createProgram as arm } from "../../src/consoles/arm/program.js";
import { createProgram as fudo } from "../../src/consoles/fudo/program.js";
import { ROOT, run } from "../support/cli.js";
import { PAGES, tlexProgram } from "../support/examples.js";
import { reference } from "./reference.js";

// When one of these fails, `npm run generate` brings the file up to date.
describe.each([
  ["tlex", tlexProgram],
  ["tlex-arm", arm(process).root],
  ["tlex-fudo", fudo(process).root],
])("what is made from the commands of %s", (program, root) => {
  it("has not drifted in the reference", async () => {
    await expect(reference(root)).toMatchFileSnapshot(join(ROOT, "docs/generated", `${program}.md`));
  });

  it.each([
    ["bash", `${program}.bash`],
    ["zsh", `_${program}`],
    ["fish", `${program}.fish`],
  ])("has not drifted in the completions for %s", async (shell, file) => {
    await expect((await run(["completion", shell], { program })).stdout).toMatchFileSnapshot(
      join(ROOT, "completions", file),
    );
  });
});

it("links only to files that exist", () => {
  const links = PAGES.flatMap(({ path, text }) =>
    [...text.matchAll(/\]\(([^)#]+)/g)].map(([, link]) => join(dirname(path), link)),
  );
  expect(links.length).toBeGreaterThan(10);
  expect(links.filter((link) => !existsSync(link))).toEqual([]);
});
