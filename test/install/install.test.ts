import { execFileSync, spawn } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { cleanEnv, ROOT, scratch, watch } from "../support/cli.js";
import { blocks } from "../support/examples.js";
import { NODES, nodeFolder } from "../support/nodes.js";
import { exchange } from "../support/sandbox.js";

// A user's npm, not the one that runs this suite; and offline, as `npm ci` has filled its cache.
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^npm_/i.test(name))),
  npm_config_offline: "true",
};
const sh = (cwd, file, ...args) => execFileSync(file, args, { cwd, env, encoding: "utf8", stdio: "pipe" });
const GIT_URL = `git+${pathToFileURL(ROOT)}`;

/** A new clone of the last commit. */
function clone(parent) {
  sh(parent, "git", "clone", "--quiet", ROOT, "tlex");
  return join(parent, "tlex");
}

function project(...packages) {
  const folder = scratch();
  writeFileSync(join(folder, "package.json"), '{"type":"module"}');
  sh(folder, "npm", "install", ...packages);
  return folder;
}

/** The commands find their Node on the PATH, as they do for a user. */
async function expectWorking(bin, PATH = process.env.PATH) {
  const installed = (name, ...args) =>
    watch(spawn(join(bin, name), args, { cwd: scratch(), env: cleanEnv({ PATH }) })).done;
  const demo = await installed(
    "tlex",
    "stream",
    "tail",
    "--demo",
    "--tlc",
    "NLZH0023",
    "--type",
    "spatem",
    "--count",
    "1",
    "--jq",
    ".tlc",
  );
  expect([demo.code, demo.stdout]).toEqual([0, "NLZH0023\n"]);
  for (const name of ["tlex-arm", "tlex-fudo"])
    expect((await installed(name, "--help")).stdout).toContain(`Usage: ${name}`);
}

describe("from a git URL", () => {
  it("installs globally", async () => {
    const prefix = scratch();
    sh(scratch(), "npm", "install", "--global", "--prefix", prefix, GIT_URL);
    await expectWorking(join(prefix, "bin"));
  });

  it("installs in a project", () => expectWorking(join(project(GIT_URL), "node_modules/.bin")));
});

it("shows the demo with npm start, in a fresh clone", async () => {
  const demo = watch(spawn("npm", ["start"], { cwd: clone(scratch()), env, detached: true }));
  await vi.waitFor(() => expect(demo.output.stdout).toMatch(/NLZH0023 SPATEM/), { timeout: 500_000, interval: 100 });
  process.kill(-demo.child.pid, "SIGINT");
  expect((await demo.done).stderr).toMatch(/\d+ messages/);
});

describe("from the packed tarball", () => {
  const folder = mkdtempSync(join(tmpdir(), "tlex-pack-"));
  const tarball = join(folder, `tlex-${JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).version}.tgz`);
  beforeAll(() => {
    sh(clone(folder), "npm", "pack", "--pack-destination", folder);
    rmSync(join(folder, "tlex"), { recursive: true });
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  it("installs globally, with the licences of what it bundles", async () => {
    const prefix = scratch();
    sh(prefix, "npm", "install", "--global", "--prefix", prefix, tarball);
    await expectWorking(join(prefix, "bin"));
    expect(readFileSync(join(prefix, "lib/node_modules/tlex/dist/LICENSES.txt"), "utf8")).toMatch(
      /^undici [\d.]+ \(MIT\)\n\nMIT License/m,
    );
  });

  it.each(NODES.linux)("runs on %s", async (name) => {
    const bin = join(nodeFolder(name), "bin");
    expect(sh(bin, "./node", "--version")).toContain(`v${name.split("@")[1]}`);
    await expectWorking(join(project(tarball), "node_modules/.bin"), bin);
  });

  it("is a library whose documented examples type-check and run", async () => {
    const cwd = project(tarball);
    cpSync(join(ROOT, "test/fixtures/archive-v1.parquet"), join(cwd, "captures/one.parquet"));
    const examples = blocks("docs/reference/library.md", "js");
    const files = examples.map((_, index) => `example${index}.js`);
    for (const [index, example] of examples.entries()) writeFileSync(join(cwd, files[index]), example);
    writeFileSync(
      join(cwd, "misuse.ts"),
      'import { decodeMessage } from "tlex";\n// @ts-expect-error\ndecodeMessage(new Uint8Array()).header.nonsense;\n',
    );
    const flags = `--noEmit --strict --checkJs --module nodenext --types node --typeRoots ${ROOT}/node_modules/@types`;
    sh(cwd, join(ROOT, "node_modules/.bin/tsc"), ...flags.split(" "), "misuse.ts", ...files);
    expect(files.length).toBeGreaterThan(2);
    for (const file of files) {
      const { code, stdout, stderr } = await watch(
        spawn(process.execPath, [file], { cwd, env: cleanEnv((await exchange()).env) }),
      ).done;
      expect([code, stderr, stdout.length > 0]).toEqual([0, "", true]);
    }
  });
});
