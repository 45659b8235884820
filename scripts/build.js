// Bundles src into dist. Everything is bundled, so the package has no runtime dependencies, and split, so that a
// command loads only what it uses.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "rolldown";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
rmSync("dist", { recursive: true, force: true });

// The commands are CommonJS, which Node starts 15 ms sooner. Each is built alone, so that it starts from one file.
const bundles = await Promise.all([
  bundle("tlex", "src/cli/main.ts", "cjs"),
  bundle("tlex-arm", "src/consoles/arm/main.ts", "cjs"),
  bundle("tlex-fudo", "src/consoles/fudo/main.ts", "cjs"),
  bundle("upkeep", "src/archive/upkeep/worker.ts", "cjs"),
  bundle("index", "src/index.ts", "esm"),
]);
writeFileSync("dist/LICENSES.txt", licences(bundles.flat()));
declarations();

/** Builds one bundle, and returns the paths of the modules in it. */
async function bundle(name, path, format) {
  const extension = format === "cjs" ? "cjs" : "js";
  const { output } = await build({
    input: { [name]: path },
    platform: "node",
    // A module of the kit that one command loads late may be one that another needs from the start.
    checks: { ineffectiveDynamicImport: false },
    output: {
      dir: "dist",
      format,
      entryFileNames: `[name].${extension}`,
      chunkFileNames: `${name}/[name]-[hash].${extension}`,
      // Names are not shortened, so that stack traces stay readable.
      minify: { compress: true, mangle: false },
      comments: false,
    },
  });
  return output.flatMap((chunk) => chunk.moduleIds ?? []);
}

/** The licence of each package that is in a bundle. */
function licences(modules) {
  const folders = new Set(
    modules.flatMap((path) => /^.*node_modules[/\\](@[^/\\]+[/\\])?[^/\\]+/.exec(path)?.[0] ?? []),
  );
  const texts = [...folders].sort().map((folder) => {
    const read = (file) => readFileSync(join(folder, file), "utf8");
    const { name, version, license } = JSON.parse(read("package.json"));
    const files = readdirSync(folder).filter((file) => /^(licen[sc]e|copying|notice)/i.test(file));
    return [`${name} ${version} (${license})`, ...files.map(read)].join("\n\n");
  });
  return texts.join(`\n${"-".repeat(80)}\n`);
}

function declarations() {
  const flags = "--ignoreConfig --declaration --emitDeclarationOnly --noCheck --strict --module nodenext --types node";
  const paths = ["--rootDir", "src", "--outDir", "dist/types", "src/index.ts"];
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", ...flags.split(" "), ...paths], {
    stdio: "inherit",
  });
}
