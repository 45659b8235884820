import { UsageError } from "../../kit/errors.js";
import { OVERLONG } from "../../kit/input/lines.js";
import { formatSize } from "../../kit/values/numbers.js";
import type { Batch, Item } from "../../records/batch.js";
import { brokenOff, DamageReports } from "../damage.js";
import type { Break, OpenFile, ReaderOptions, UnknownFile } from "../format.js";
import { Lines, type Piece, type Pieces } from "../pieces.js";
import { unknownFile } from "../seems.js";
import { locateDamage } from "./json-place.js";
import { isSpreadJson, JsonObjects } from "./json-values.js";
import { DamagedLine, LONGEST_LINE, parseLine } from "./line.js";

// After this many bad lines and no good one, the file is taken for something else.
const LINES_TO_RECOGNISE = 1000;
/** A comment, or the fence around what was copied from a chat. */
const PREAMBLE = /^((```|\/\/).*[\r\n]+)+/;

export async function* readCapture(file: OpenFile, options: ReaderOptions): AsyncGenerator<Batch> {
  const text = new CaptureText(file, options);
  for await (const chunk of file.chunks) {
    const batch = "kind" in chunk ? text.breakOff(chunk) : text.push(chunk);
    if (batch.length > 0) yield batch;
  }
  yield text.end();
}

/** The lines of one file, and what was wrong with them. */
class CaptureText {
  readonly #pieces: Pieces;
  readonly #isSpread: boolean;
  readonly #damage: DamageReports;
  #isCapture = false;
  /** Reports wait for the first good line, so that a file of another kind gets one error and not a thousand. */
  readonly #waiting: string[] = [];
  #firstReason: string | undefined;

  constructor(
    private readonly file: OpenFile,
    private readonly options: ReaderOptions,
  ) {
    this.#isSpread = isSpreadJson(file.head.text.replace(PREAMBLE, ""));
    this.#pieces = this.#isSpread ? new JsonObjects(LONGEST_LINE) : new Lines(LONGEST_LINE);
    this.#damage = new DamageReports(file.name, (text) => this.#waiting.push(text));
  }

  push(chunk: Buffer): Batch {
    return this.#parse(this.#pieces.push(chunk));
  }

  /** The line in progress will never be whole. */
  breakOff({ kind }: Break): Batch {
    this.#pieces.flush();
    this.#isCapture ||= this.#damage.count === 0;
    this.#damage.add(brokenOff(this.file.name, `line ${this.#pieces.line}`, kind));
    this.#deliverReports();
    return [];
  }

  end(): Batch {
    const last = this.#pieces.flush();
    if (this.#isSpread && this.#isCapture && last.length > 0) this.breakOff({ kind: "cut" });
    const batch = this.#isSpread && this.#isCapture ? [] : this.#parse(last);
    if (this.#damage.count > 0 && !this.#isCapture) throw this.#notACapture();
    if (!this.#isCapture) this.options.onDamage(`${this.file.name} is empty`);
    this.#damage.end();
    this.#deliverReports();
    return batch;
  }

  #parse(pieces: readonly Piece[]): Batch {
    const { parse = parseLine } = this.options;
    const items: Item[] = [];
    for (const { text, line } of pieces) {
      try {
        if (text === OVERLONG) throw new DamagedLine(`it is longer than ${formatSize(LONGEST_LINE)}`);
        if (text.trim() === "") continue;
        const item = this.#isSpread ? parseLine(text) : parse(text);
        if (item) items.push(item);
        this.#isCapture = true;
      } catch (error) {
        if (error instanceof UsageError) throw error.restate(`Cannot read ${this.file.name}: ${error.message}`);
        if (!(error instanceof DamagedLine)) throw error;
        const { below, reason } = locateDamage(text === OVERLONG ? "" : text, error);
        this.#firstReason ??= `line ${line + below}: ${reason}`;
        this.#damage.add(`${this.file.name}, line ${line + below} is skipped: ${reason}`);
        if (!this.#isCapture && this.#damage.count >= LINES_TO_RECOGNISE) throw this.#notACapture();
      }
    }
    this.#deliverReports();
    return items;
  }

  #deliverReports(): void {
    if (this.#isCapture) for (const text of this.#waiting.splice(0)) this.options.onDamage(text);
  }

  #notACapture(): UnknownFile {
    return unknownFile(this.file, this.#firstReason);
  }
}
