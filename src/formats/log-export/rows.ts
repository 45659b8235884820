import { OVERLONG } from "../../kit/input/lines.js";
import { formatSize } from "../../kit/values/numbers.js";
import { LONGEST_LINE } from "../capture/line.js";
import type { Piece } from "../pieces.js";
import { splitRow } from "./cells.js";

/** The cells of a row, or why it has none, with the line on which it starts. */
export interface Row {
  line: number;
  cells: string[] | string;
}

/** Turns lines into rows. A cell in quotes may hold line breaks, as decoded JSON does. */
export class RowJoiner {
  /** The row whose quote is not closed yet. */
  #open: { line: number; texts: string[]; quotes: number; size: number } | undefined;

  /** A line that `isData` accepts starts a new row even within quotes, so a stray quote costs only its own row. */
  constructor(
    private readonly delimiter: string,
    private readonly isData: (cells: string[]) => boolean,
  ) {}

  push({ text, line }: Piece): Row[] {
    if (text === OVERLONG) return [...this.flush(), { line, cells: `it is longer than ${formatSize(LONGEST_LINE)}` }];
    const cells = splitRow(text, this.delimiter);
    if (cells && !this.#open) return [{ line, cells }];
    if (cells && this.isData(cells)) return [...this.flush(), { line, cells }];
    this.#open ??= { line, texts: [], quotes: 0, size: 0 };
    const open = this.#open;
    open.texts.push(text);
    open.size += text.length + 1;
    open.quotes += text.split('"').length - 1;
    if (open.quotes % 2 === 1 && open.size <= LONGEST_LINE) return [];
    const whole = splitRow(open.texts.join("\n"), this.delimiter);
    if (!whole) return this.flush();
    this.#open = undefined;
    return [{ line: open.line, cells: whole }];
  }

  /** Gives up on a row whose quote is still open. */
  flush(): Row[] {
    const open = this.#open;
    this.#open = undefined;
    return open ? [{ line: open.line, cells: "a quote is never closed" }] : [];
  }
}
