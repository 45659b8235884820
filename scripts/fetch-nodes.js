// Installs the other releases of Node on which the install and interop suites run the packed tarball. They are not
// dev dependencies, because each would put its own `node` on the PATH of every npm script.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { NODES, nodeFolder } from "../test/support/nodes.js";

for (const name of Object.values(NODES).flat()) {
  const cwd = nodeFolder(name);
  if (existsSync(join(cwd, "bin"))) continue;
  mkdirSync(cwd, { recursive: true });
  const tarball = execFileSync("npm", ["pack", "--silent", name], { cwd, encoding: "utf8" }).trim();
  execFileSync("tar", ["--extract", "--strip-components=1", "--file", tarball, "package/bin"], { cwd });
  rmSync(join(cwd, tarball));
}
