import { mkdirSync, readdirSync, readFileSync, utimesSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { openArchive } from "../../src/archive/archive.js";
import { compact } from "../../src/archive/upkeep/compact.js";
import { NdjsonWriter } from "../../src/records/ndjson.js";
import { jsonLines } from "../support/cli.js";

export const NAME = "tlex-20260302T080000Z.ndjson.gz";

/** The text that `replay --json --events --no-decode` prints, with its lines parsed and the warnings. */
export async function replay(paths, request = {}) {
  const [writer, warnings] = [new NdjsonWriter({ raw: false, decode: false }), []];
  const { batches } = await openArchive([paths].flat(), request, { onDamage: (text) => warnings.push(text) });
  let text = "";
  for await (const batch of batches) text += writer.write(batch);
  return {
    text,
    warnings,
    get lines() {
      return jsonLines(text);
    },
  };
}

export async function compactAll(paths, options = {}) {
  const outcomes = [];
  for await (const outcome of compact([paths].flat(), options, { onDamage() {} })) outcomes.push(outcome);
  return outcomes;
}

export const namesIn = (folder) => readdirSync(folder).sort();

/** The lines of each capture in a folder, read without tlex. */
export const filesIn = (folder) =>
  namesIn(folder).map((name) => jsonLines(gunzipSync(readFileSync(join(folder, name))).toString()));

/** Makes files look as if nothing has written to them for an hour. */
export function age(...paths) {
  const time = new Date(Date.now() - 3_600_000);
  for (const path of paths) utimesSync(path, time, time);
}

/** A closed capture with these lines, each an object or its text. */
export function save(folder, lines, name = NAME) {
  const path = join(folder, name);
  const text = lines.map((line) => `${typeof line === "string" ? line : JSON.stringify(line)}\n`).join("");
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, name.endsWith(".gz") ? gzipSync(text) : text);
  age(path);
  return path;
}

export const only =
  (...tlcs) =>
  (tlc) =>
    tlcs.includes(tlc);
