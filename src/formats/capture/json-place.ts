import { jsonProblem } from "../../kit/values/json.js";
import type { DamagedLine } from "./line.js";

const TOKENS = /"(?:[^"\\]|\\.)*"|[^\s:]/g;

/** How many lines into a piece of JSON the damage lies, and what it is. */
export function locateDamage(text: string, { message, path }: DamagedLine): { below: number; reason: string } {
  if (!/[\r\n]./.test(text)) return { below: 0, reason: message };
  const lines = text.replace(/\r\n?/g, "\n");
  if (path !== undefined)
    return { below: lines.slice(0, offsetOf(lines, path)).split("\n").length - 1, reason: message };
  const [, line = "1", slip] = /^line (\d+)(?:, which (.*))?$/.exec(jsonProblem(lines)) ?? [];
  return { below: Number(line) - 1, reason: slip ? `${message}: it ${slip}` : message };
}

/** Where the field at a path such as `spat.intersections[0].id` stands; for a missing one, where its parent does. */
function offsetOf(json: string, path: string): number {
  const plain = (name: string): string => name.replace(/\W|_/g, "").toLowerCase();
  const wanted = path.split(/[.[]/).map(plain);
  // A name for each open object, and an index for each open list.
  const steps: (string | number)[] = [];
  let [best, bestDepth, previous] = [0, 0, ""];
  for (const { 0: token, index } of json.matchAll(TOKENS)) {
    const last = steps.at(-1);
    if (previous === "{" || previous === "[" || previous === ",") {
      steps[steps.length - 1] = typeof last === "number" ? last + 1 : plain(token);
      const inMessage = steps[0] === "message" ? steps.slice(1) : steps;
      if (inMessage.length > bestDepth && inMessage.every((step, depth) => String(step) === wanted[depth])) {
        [best, bestDepth] = [index, inMessage.length];
      }
    }
    if (token === "{" || token === "[") steps.push(token === "[" ? -1 : "");
    if (token === "}" || token === "]") steps.pop();
    previous = token;
  }
  return best;
}
