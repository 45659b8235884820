import { UsageError } from "../errors.js";
import { printableLines } from "../values/text.js";
import { type JqEngine, loadEngine } from "./engine.js";
import { JqFailure } from "./failure.js";
import { compileShortcut, type Shortcut } from "./shortcut.js";
import { textOf } from "./values.js";

const COMPILE_ERROR = 3;
const NO_INPUT = Buffer.alloc(0);

// FORBIDDING redefines these builtins with an undefined variable. jq drops unused definitions before it looks up
// variables, so the result fails to compile only if the expression calls one of them.
const BUILTINS_OF_A_WHOLE_RUN = ["input", "inputs", "input_line_number", "halt", "halt_error", "halt_error(code)"];
const FORBIDDING = BUILTINS_OF_A_WHOLE_RUN.map((name) => `def ${name}: $forbidden;`).join("");

export type StreamFilter = (lines: string | Buffer) => string;

/** A `--jq` expression. Strings come out bare, and other values as one line each. */
export class Jq {
  static async compile(expression: string): Promise<Jq> {
    const engine = await loadEngine();
    const trial = engine(NO_INPUT, expression);
    if (trial.exitCode !== COMPILE_ERROR) return new Jq(engine, expression);
    throw new UsageError(`--jq is not a valid expression: ${firstProblem(trial.stderr)}`, {
      hint: "Put it in single quotes, as in --jq '.[].uuid'.",
    });
  }

  private constructor(
    private readonly engine: JqEngine,
    private readonly expression: string,
  ) {}

  /** Filters any number of JSON documents in one run of jq. */
  filter(json: string | Buffer): string {
    const { stdout, stderr, exitCode } = this.engine(Buffer.from(json), this.expression);
    // Only the last document sets the exit code; an earlier one's error shows in stderr alone.
    if (exitCode !== 0 || /^jq: error/m.test(stderr)) {
      const failure = new JqFailure(`--jq failed: ${firstProblem(stderr)}`, {
        code: "jq",
        hint: "Run with --json to see its input. A ? after a step skips what lacks it, as in .a[]?.",
      });
      failure.output = printableLines(stdout);
      throw failure;
    }
    return printableLines(stdout);
  }

  /**
   * A filter for a stream's lines, which come in batches. An expression that would depend on where a batch ends is
   * refused.
   */
  forStream(): StreamFilter {
    if (/\$forbidden is not defined/.test(this.engine(NO_INPUT, FORBIDDING + this.expression).stderr)) {
      throw new UsageError("On a stream, --jq sees each record by itself, so it cannot use input, inputs or halt", {
        hint: "Pipe the output of --json to jq instead.",
      });
    }
    const shortcut = compileShortcut(this.expression);
    return (lines) => (shortcut && this.#byShortcut(shortcut, lines.toString())) ?? this.filter(lines);
  }

  /**
   * Returns `undefined` on any failure. The caller then gives the whole expression to jq, for its answer or its error.
   */
  #byShortcut({ filter, rest }: Shortcut, lines: string): string | undefined {
    // jq replaces half a surrogate pair, and JavaScript keeps it.
    if (lines.includes("\\ud")) return undefined;
    const print = rest ? JSON.stringify : textOf;
    try {
      let text = "";
      for (const line of lines.split("\n")) {
        if (line) for (const value of filter(JSON.parse(line))) text += `${print(value)}\n`;
      }
      return rest && text ? new Jq(this.engine, rest).filter(text) : printableLines(text);
    } catch {
      return undefined;
    }
  }
}

function firstProblem(stderr: string): string {
  return /^jq: error(?: \(at [^)]*\))?:? (.*?):?$/m.exec(stderr)?.[1] ?? stderr.trim();
}
