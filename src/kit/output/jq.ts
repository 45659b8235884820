import { loadJq } from "jq-wasm/inline";
import { AppError, UsageError } from "../errors.js";
import { printableLines } from "../values/text.js";

/** Filters any number of JSON documents in one go. Strings come out bare, and other values as one line each. */
export type JqFilter = (json: string) => string;

const COMPILE_ERROR = 3;

export async function compileJq(expression: string): Promise<JqFilter> {
  const jq = await loadJq();
  // The space keeps an expression such as `-.x` from being read as an option.
  const run = (json: string): ReturnType<typeof jq.raw> => jq.raw(json, ` ${expression}`, ["-r", "-c"]);
  const trial = run(" ");
  if (trial.exitCode === COMPILE_ERROR) {
    throw new UsageError(`--jq is not a valid expression: ${firstProblem(trial.stderr)}`, {
      hint: "Put it in single quotes, as in --jq '.[].uuid'.",
    });
  }
  return (json) => {
    const { stdout, stderr, exitCode } = run(json);
    // Only the last document sets the exit code; an earlier one's error shows in stderr alone.
    if (exitCode !== 0 || /^jq: error/m.test(stderr)) {
      throw new AppError(`--jq failed: ${firstProblem(stderr)}`, {
        code: "jq",
        hint: "Run with --json to see its input. A ? after a step skips what lacks it, as in .a[]?.",
      });
    }
    return stdout && `${printableLines(stdout)}\n`;
  };
}

function firstProblem(stderr: string): string {
  return /^jq: error(?: \(at [^)]*\))?:? (.*?):?$/m.exec(stderr)?.[1] ?? stderr.trim();
}
