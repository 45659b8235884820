import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { TlexContext } from "../../src/cli/context.js";
import { program } from "../../src/cli/program.js";
import { commandTree, textOf } from "../../src/kit/program/define.js";
import { csv, HEADER, rowAt, spatemOf } from "../formats/files-support.js";
import { ethernet, pcapng, signed } from "../formats/packets-support.js";
import { ROOT, scratch, startShell } from "./cli.js";
import { exchange } from "./sandbox.js";

export const tlexProgram = await program(new TlexContext(process));

/** The pages that people wrote. The sibling commands' examples are run by their own tests. */
export const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"), { recursive: true }).map((name) => `docs/${name}`),
]
  .filter((name) => name.endsWith(".md") && !name.startsWith("docs/generated/"))
  .map((name) => ({ name, path: join(ROOT, name), text: readFileSync(join(ROOT, name), "utf8") }));

/** The fenced blocks of a language on a page. */
export function blocks(page, language) {
  const { text } = PAGES.find(({ name }) => name === page);
  return [...text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(([, block]) => block);
}

const inDocs = PAGES.filter(({ name }) => !name.startsWith("docs/siblings/")).flatMap(({ name }) => blocks(name, "sh"));
const all = [
  ...commandTree(tlexProgram).flatMap((each) => textOf(each).examples),
  ...inDocs.flatMap((block) => block.split("\n")),
];

/** Every example of the help and the docs, but for those of npm and git, which the install suite and CI run. */
const EXAMPLES = [...new Set(all.map((line) => line.replace(/ +# .*/, "").trim()))].filter(
  (line) => line && !/^(npm|git|cd|\.ci)\b/.test(line),
);

const needsPackages = (line) => /wireshark|kcat|nats:/.test(line);
export const PLAIN_EXAMPLES = EXAMPLES.filter((line) => !needsPackages(line));
export const INTEROP_EXAMPLES = EXAMPLES.filter(needsPackages);

/** What the examples take for granted: a sandbox, a profile for it, and some files. */
async function stage(line) {
  const sandbox = await exchange({ limits: { listenerExpiryMs: 60_000 } });
  const cwd = scratch();
  mkdirSync(join(cwd, "captures"));
  copyFileSync(join(ROOT, "test/fixtures/capture-v1.ndjson.gz"), join(cwd, "captures/one.ndjson.gz"));
  writeFileSync(join(cwd, "export.csv"), csv([HEADER, ...[0, 1000, 2000].map((ms) => rowAt(ms, spatemOf(36_001)))]));
  writeFileSync(join(cwd, "drive.pcapng"), pcapng([ethernet(signed(spatemOf(36_001)))]));
  writeFileSync(join(cwd, "topology.xml"), readFileSync(join(ROOT, "test/fixtures/topology.xml")));
  writeFileSync(join(cwd, "webhook.txt"), `${sandbox.url}/webhook`);
  writeFileSync(join(cwd, "token.txt"), sandbox.token);
  writeFileSync(join(cwd, "tlcs.csv"), "Naam;Identifier\nMarkt;NLZH0023\n");
  const TLEX_CONFIG_DIR = scratch();
  const profiles = {
    version: 1,
    current: "default",
    profiles: { default: { url: sandbox.url, secret: sandbox.token } },
  };
  writeFileSync(join(TLEX_CONFIG_DIR, "tlex.json"), JSON.stringify(profiles));
  const token = (await sandbox.client.tokens.list()).find((each) => each.token !== sandbox.token);
  const session =
    line.includes("<session>") &&
    (await sandbox.client.sessions.create({ domain: "test", tlcs: ["NLZH0023", "NLZH0025"] }));
  const values = {
    url: sandbox.url,
    session: session.token,
    "token-uuid": token.uuid,
    authorization: token.authorization,
  };
  const filled = line
    .replace(/<(url|session|token-uuid|authorization)>/g, (_, name) => values[name])
    .replace(/--metrics \d+/, "--metrics 0");
  return { sandbox, cwd, env: { ...sandbox.env, TLEX_CONFIG_DIR }, filled };
}

/** Runs an example in bash. One that would run on gets a Ctrl-C once it has shown life. */
export async function runExample(line, env = {}) {
  const staged = await stage(line);
  const running = startShell(staged.filled, { cwd: staged.cwd, env: { ...staged.env, ...env } });
  // One that ends by itself is left to: a signal that meets a process on its way out kills it.
  const isBounded = /--count|sessions create|--duration \ds|--input|replay|stream send/.test(line);
  const runsOn = /tlex (stream|sandbox|report .*--duration)/.test(line) && !isBounded;
  // A check needs some seconds of messages for a verdict, and the screens print their first snapshot after five.
  const hasLife = () =>
    running.output.stdout !== "" || staged.sandbox.stats().published > (line.includes("check") ? 90 : 15);
  const isAlive = () => running.output.code === undefined;
  while (runsOn && isAlive() && !hasLife()) await sleep(50);
  if (runsOn && isAlive()) process.kill(-running.child.pid, "SIGINT");
  return running.done;
}
