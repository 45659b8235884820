import type { ChalkInstance } from "chalk";
import type { Ora } from "ora";
import { maskIn } from "../values/secrets.js";
import { printable, printableLines } from "../values/text.js";
import { widthOf } from "./io.js";

const SPINNER_DELAY_MS = 300;
const CLEAR_LINE = "\r\x1b[2K";

/** Prints everything that is not data on stderr, with control characters escaped and known secrets masked. */
export class Notices {
  readonly #secrets = new Set<string>();
  #spinner: Ora | undefined;
  #waits = 0;
  #spins = true;
  #progress = "";
  #diverted: ((line: string) => void) | undefined;

  constructor(
    private readonly stream: NodeJS.WriteStream,
    readonly color: ChalkInstance,
    private readonly level: { quiet: boolean; verbose: boolean },
  ) {
    // If stderr is closed there is nowhere to report that, and the data on stdout must keep flowing.
    stream.on("error", () => {});
  }

  /** From now on this text is masked wherever it appears, even when the service echoes it. */
  protect(secret: string): void {
    this.#secrets.add(secret);
  }

  redact(text: string): string {
    return [...this.#secrets].reduce(maskIn, text);
  }

  /** Prints a line for a person who is watching. It is left out when stderr is not a terminal. */
  status(text: string): void {
    if (this.stream.isTTY && !this.level.quiet) this.#write(text, this.color.dim);
  }

  note(text: string): void {
    if (!this.level.quiet) this.#write(text);
  }

  success(text: string): void {
    if (!this.level.quiet) this.#write(text, undefined, this.color.green("✓ "));
  }

  warn(text: string): void {
    this.#write(text, undefined, this.color.yellow("warning: "));
  }

  error(text: string, hint?: string): void {
    this.#write(printable(text), undefined, this.color.red("error: "));
    if (hint) this.#write(hint);
  }

  trace(text: string): void {
    if (this.level.verbose) this.#write(text, this.color.dim);
  }

  /** Prints a line for a program to read. It is never styled, and `--quiet` does not hide it. */
  plain(text: string): void {
    this.#write(text);
  }

  /** Shows one line that the next call replaces, below all notices. Empty text removes it. */
  progress(text: string): void {
    if (!this.stream.isTTY || this.level.quiet || (!text && !this.#progress)) return;
    this.#progress = printable(text).slice(0, widthOf(this.stream) - 1);
    this.stream.write(CLEAR_LINE + this.#progress);
  }

  /** Sends lines to a full-screen view instead of the terminal. Returns the function that undoes it. */
  divert(receive: (line: string) => void): () => void {
    this.#diverted = receive;
    return () => {
      this.#diverted = undefined;
    };
  }

  /** Turns spinners off for good. Call it when a stream starts printing, since a spinner would garble its output. */
  stopSpinners(): void {
    this.#spins = false;
    this.#spinner?.stop();
    this.#spinner = undefined;
  }

  /** Shows a spinner on a terminal if the work takes long enough to notice. */
  async spin<T>(text: string, work: Promise<T>): Promise<T> {
    if (!this.stream.isTTY || this.level.quiet) return work;
    this.#waits++;
    const timer = setTimeout(() => void this.#startSpinner(text), SPINNER_DELAY_MS);
    try {
      return await work;
    } finally {
      clearTimeout(timer);
      if (--this.#waits === 0) {
        this.#spinner?.stop();
        this.#spinner = undefined;
      }
    }
  }

  async #startSpinner(text: string): Promise<void> {
    const { default: ora } = await import("ora");
    if (this.#waits === 0 || this.#spinner || !this.#spins) return;
    const color = this.color.level > 0 && "cyan";
    const options = { stream: this.stream, color, isEnabled: true, discardStdin: false, hideCursor: false } as const;
    this.#spinner = ora({ ...options, text: printable(text) }).start();
  }

  #write(text: string, style = (plain: string): string => plain, label = ""): void {
    const line = label + style(printableLines(this.redact(text)));
    if (this.#diverted) {
      this.#diverted(line);
      return;
    }
    this.#spinner?.clear();
    this.stream.write(this.#progress ? `${CLEAR_LINE}${line}\n${this.#progress}` : `${line}\n`);
  }
}
