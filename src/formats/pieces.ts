import { type Line, LineSplitter } from "../kit/input/lines.js";

/** A line, or a JSON value of several lines, with the number of the line on which it starts. */
export interface Piece {
  text: Line;
  line: number;
}

/** Divides a text into pieces as it comes. */
export interface Pieces {
  /** The number of the line that was reached. */
  readonly line: number;
  push(chunk: Buffer): Piece[];
  /** Ends the piece that has begun, if one has. */
  flush(): Piece[];
}

export class Lines implements Pieces {
  line = 0;
  readonly #splitter: LineSplitter;

  constructor(longest: number) {
    this.#splitter = new LineSplitter(longest);
  }

  push(chunk: Buffer): Piece[] {
    return this.#splitter.push(chunk).map((text) => ({ text, line: ++this.line }));
  }

  flush(): Piece[] {
    return this.#splitter.flush().map((text) => ({ text, line: ++this.line }));
  }
}
