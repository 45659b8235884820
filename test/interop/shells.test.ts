import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { installedCommands, ROOT, run, scratch } from "../support/cli.js";
import { exchange } from "../support/sandbox.js";
import { inTerminal } from "../support/terminal.js";

const file = (name) => join(ROOT, "completions", name);

const SHELLS = [
  ["bash", ["--norc", "--noprofile"], `source ${file("tlex.bash")}`],
  ["zsh", ["-f"], `fpath=(${file("")} $fpath); autoload -U compinit; compinit -u -D`],
  ["zsh", ["-f"], "autoload -U compinit; compinit -u -D; source <(tlex completion zsh)"],
  ["fish", ["--no-config"], `set fish_autosuggestion_enabled 0; source ${file("tlex.fish")}`],
];

describe.each(SHELLS)("%s, completing at a real prompt (%#)", (shell, args, load) => {
  it("knows commands, flags, choices, profiles, TLCs and files", async () => {
    const sandbox = await exchange({ tlcs: 4, simulate: false });
    const cwd = scratch();
    writeFileSync(join(cwd, "zuid-holland.csv"), "");
    const env = { TLEX_CONFIG_DIR: scratch(), HOME: scratch(), PATH: `${installedCommands()}:${process.env.PATH}` };
    await run(["login", "--profile", "proeftuin"], { env: { ...env, ...sandbox.env } });
    const screen = inTerminal(shell, args, { env, cwd, cols: 200 });
    screen.type(`${load}; echo load""ed\r`);
    await screen.sees(/^loaded/m);
    for (const [typed, completed] of [
      ["tlex stre\tta", "tlex stream ta"],
      ["\t--tlc-f", "tlex stream tail --tlc-f"],
      ["\tzuid", "--tlc-file zuid"],
      ["\t--profile pro", "zuid-holland.csv --profile pro"],
      ["\t--format=nd", "--profile proeftuin --format=nd"],
      ["\t--tlc NLZH0023,79", "--format=ndjson --tlc NLZH0023,79"],
      ["\t", "--tlc NLZH0023,7919000a"],
    ]) {
      screen.type(typed);
      await screen.sees(completed);
    }
    expect(screen.screen()).not.toMatch(/error|not found/i);
  });
});
