// Makes a checkout ready to run: installs the build tools if they are missing, then builds. npm runs it before
// `start` and `test`, and when it packs the project or installs it from a git URL.
import { execFileSync } from "node:child_process";
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = realpathSync(fileURLToPath(new URL("..", import.meta.url)));
const { npm_execpath: npm, npm_config_global: isGlobal, npm_config_global_prefix: prefix } = process.env;

if (!existsSync(join(root, "node_modules/rolldown"))) {
  // In a global install from git, a nested npm inherits global mode and would install nothing here (npm/cli#8440).
  const flags = ["--global=false", "--prefix", root, "--include=dev", "--ignore-scripts", "--dry-run=false"];
  execFileSync(process.execPath, [npm, "ci", ...flags], { cwd: root, stdio: ["ignore", 2, 2] });
}

// The same bug links the globally installed package to npm's temporary clone, which npm then deletes. Replacing the
// link with a real folder keeps the installation.
if (isGlobal === "true" && prefix && /git-clone/.test(root)) {
  const slot = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules", "tlex");
  if (lstatSync(slot, { throwIfNoEntry: false })?.isSymbolicLink() && realpathSync(slot) === root) {
    unlinkSync(slot);
    mkdirSync(slot);
  }
}

await import("./build.js");
