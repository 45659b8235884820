import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inTurns } from "./measures.js";
import { variedSpatems } from "./messages.js";
import { count, TLEX, timed } from "./processes.js";

const RECORDS = 30_000;
const EXPRESSIONS = [
  ".tlc",
  "tojson",
  "select(.latencyMs > 10) | [.time, .message.spat.intersections[0].states[].signalGroup] | @csv",
  // The shortcut takes only the first stage of this one, and nothing of the next.
  ".message.spat.intersections[0].states | max_by(.signalGroup).movementName",
  "del(.message)",
];

/** `--jq` beside a pipe to the system's jq, on the same capture. */
export async function jq() {
  const folder = mkdtempSync(join(tmpdir(), "tlex-bench-"));
  const file = join(folder, "capture.ndjson");
  const line = (bytes, index) => {
    const received = 1_790_000_000_000 + index;
    return `${JSON.stringify({ tlc: "NLZH0023", origin: received - 30, received, payload: bytes.toString("hex") })}\n`;
  };
  writeFileSync(file, variedSpatems(RECORDS).map(line).join(""));
  const replay = [TLEX, "stream", "replay", file];
  const lines = [];
  for (const expression of EXPRESSIONS) {
    const [builtIn, piped] = await inTurns(
      3,
      () => timed(process.execPath, [...replay, "--jq", expression]),
      () =>
        timed("sh", ["-c", 'e=$1; shift; "$@" --json | jq -rc "$e"', "sh", expression, process.execPath, ...replay]),
    );
    lines.push(
      `${expression}: ${count(RECORDS / builtIn)} a second; through jq ${count(RECORDS / piped)}; ${(piped / builtIn).toFixed(2)} times as fast`,
    );
  }
  rmSync(folder, { recursive: true });
  return lines;
}
