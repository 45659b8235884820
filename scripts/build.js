// Bundles src into dist. Everything is bundled, so the package has no runtime dependencies, and split, so that a
// command loads only what it uses.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
rmSync("dist", { recursive: true, force: true });

const entries = {
  tlex: "src/cli/main.ts",
  "tlex-arm": "src/consoles/arm/main.ts",
  "tlex-fudo": "src/consoles/fudo/main.ts",
  index: "src/index.ts",
};

// One build for each entry: shared chunks would be many and small, and each file costs start-up time.
const results = await Promise.all(
  Object.entries(entries)
    .filter(([, path]) => existsSync(path))
    .map(([name, path]) =>
      build({
        entryPoints: { [name]: path },
        outdir: "dist",
        chunkNames: `${name}/[name]-[hash]`,
        bundle: true,
        splitting: true,
        format: "esm",
        platform: "node",
        target: "node20.19",
        minifyWhitespace: true,
        minifySyntax: true,
        legalComments: "none",
        metafile: true,
        // Bundled CommonJS packages still call require for Node's own modules.
        banner: { js: 'const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);' },
      }),
    ),
);

writeFileSync("dist/LICENSES.txt", licences(results.flatMap(({ metafile }) => Object.keys(metafile.inputs))));

if (existsSync(entries.index)) {
  const flags = "--ignoreConfig --declaration --emitDeclarationOnly --noCheck --strict --module nodenext --types node";
  const tsc = ["node_modules/typescript/bin/tsc", ...flags.split(" "), "--rootDir", "src", "--outDir", "dist/types"];
  execFileSync(process.execPath, [...tsc, entries.index], { stdio: "inherit" });
}

/** The licence of each package that is in the bundle. */
function licences(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  return [...folders]
    .sort()
    .map((folder) => {
      const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
      const files = readdirSync(folder).filter((file) => /^(licen[sc]e|copying|notice)/i.test(file));
      return [`${name} ${version} (${license})`, ...files.map((file) => readFileSync(join(folder, file), "utf8"))].join(
        "\n\n",
      );
    })
    .join(`\n${"-".repeat(80)}\n`);
}
