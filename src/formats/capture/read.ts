import { UsageError } from "../../kit/errors.js";
import { type Line, LineSplitter, OVERLONG } from "../../kit/input/lines.js";
import { formatSize } from "../../kit/values/numbers.js";
import { plural } from "../../kit/values/text.js";
import type { Batch, Item } from "../../records/batch.js";
import { describeBreak, type OpenFile, type ReaderOptions, UnknownFile } from "../format.js";
import { DamagedLine, LONGEST_LINE, parseLine } from "./line.js";

const MOST_REPORTS_PER_FILE = 20;
// After this many bad lines and no good one, the file is taken for something else.
const LINES_TO_RECOGNISE = 1000;

export async function* readCapture(file: OpenFile, options: ReaderOptions): AsyncGenerator<Batch> {
  const text = new CaptureText(file.name, options.onDamage);
  for await (const chunk of file.chunks) {
    const batch = "kind" in chunk ? text.breakOff(describeBreak(chunk)) : text.push(chunk);
    if (batch.length > 0) yield batch;
  }
  yield text.end();
}

/** The lines of one file, and what was wrong with them. */
class CaptureText {
  readonly #splitter = new LineSplitter(LONGEST_LINE);
  #lineNumber = 0;
  #isCapture = false;
  #damaged = 0;
  /** Reports wait for the first good line, so that a file of another kind gets one error and not a thousand. */
  #reports: string[] = [];

  constructor(
    private readonly name: string,
    private readonly onDamage: (text: string) => void,
  ) {}

  push(chunk: Buffer): Batch {
    return this.#parse(this.#splitter.push(chunk));
  }

  /** The line in progress will never be whole. */
  breakOff(why: string): Batch {
    this.#lineNumber += this.#splitter.flush().length;
    this.#isCapture = true;
    this.#report(`${this.name}, at line ${this.#lineNumber}: ${why}; all that is whole is read`);
    return [];
  }

  end(): Batch {
    const batch = this.#parse(this.#splitter.flush());
    if (this.#damaged > 0 && !this.#isCapture) throw this.#notACapture();
    if (this.#damaged === 0 && !this.#isCapture) this.onDamage(`${this.name} is empty`);
    const unreported = this.#damaged - MOST_REPORTS_PER_FILE;
    if (unreported > 0) this.onDamage(`${this.name}: ${plural(unreported, "more damaged place")}`);
    return batch;
  }

  #parse(lines: readonly Line[]): Batch {
    const items: Item[] = [];
    for (const line of lines) {
      this.#lineNumber++;
      try {
        if (line === OVERLONG) throw new DamagedLine(`it is longer than ${formatSize(LONGEST_LINE)}`);
        if (line.trim() === "") continue;
        const item = parseLine(line);
        if (item) items.push(item);
        this.#isCapture = true;
      } catch (error) {
        if (error instanceof UsageError) throw error.restate(`Cannot read ${this.name}: ${error.message}`);
        if (!(error instanceof DamagedLine)) throw error;
        this.#report(`${this.name}, line ${this.#lineNumber} is skipped: ${error.message}`);
      }
    }
    this.#deliverReports();
    return items;
  }

  #report(text: string): void {
    if (++this.#damaged <= MOST_REPORTS_PER_FILE) this.#reports.push(text);
    if (!this.#isCapture && this.#damaged >= LINES_TO_RECOGNISE) throw this.#notACapture();
    this.#deliverReports();
  }

  #deliverReports(): void {
    if (this.#isCapture) for (const text of this.#reports.splice(0)) this.onDamage(text);
  }

  #notACapture(): UnknownFile {
    return new UnknownFile(`${this.name} is not a capture: no line holds a record or an event`, {
      hint: 'A capture has one JSON record a line, as "tlex stream record" and "tlex stream tail --json" write. For hex, use "tlex decode".',
    });
  }
}
