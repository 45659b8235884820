// Loads a built command as `require` would, but with the bytecode that the build saved for it. That spares a quarter
// of the start-up time. V8 ignores a cache from another version of Node, and compiles as usual.
const { existsSync, readFileSync } = require("node:fs");
const Module = require("node:module");
const { dirname, join } = require("node:path");
const { Script } = require("node:vm");

module.exports = function start(name) {
  const filename = join(__dirname, "../dist", `${name}.cjs`);
  const cachePath = `${filename}.cache`;
  const cachedData = existsSync(cachePath) ? readFileSync(cachePath) : undefined;
  const script = new Script(Module.wrap(readFileSync(filename, "utf8")), { filename, cachedData });
  // The parts that load later require this file back, and must find it loaded.
  const loaded = Object.assign(new Module(filename), { filename, loaded: true });
  require.cache[filename] = loaded;
  script.runInThisContext()(loaded.exports, Module.createRequire(filename), loaded, filename, dirname(filename));
  return { script, cachePath };
};
