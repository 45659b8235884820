import { sniffEncoding } from "../../kit/input/encoding.js";
import { type Line, OVERLONG } from "../../kit/input/lines.js";
import type { Piece, Pieces } from "../pieces.js";

/** Whether the text starts a list of objects, or an object that an editor or jq spread over several lines. */
export function isSpreadJson(text: string): boolean {
  return /^\s*(\[\s*(\{|$)|\{([^\r\n]*[{[])?[ \t]*[\r\n]+(?![\r\n{]))/.test(text);
}

/** Finds the objects in JSON of any size, however it is laid out: one after the other, or as the items of a list. */
export class JsonObjects implements Pieces {
  #decoder: InstanceType<typeof TextDecoder> | undefined;
  #text: Line = "";
  #firstLine = 0;
  #depth = 0;
  #inList = false;
  #inString = false;
  #previous = "";

  constructor(
    private readonly longest: number,
    public line = 1,
  ) {}

  /** Whether an object or the list has begun and not ended. */
  get isOpen(): boolean {
    return this.#depth > 0 || this.#inList;
  }

  push(chunk: Buffer): Piece[] {
    this.#decoder ??= new TextDecoder(sniffEncoding(chunk));
    return this.pushText(this.#decoder.decode(chunk, { stream: true }));
  }

  pushText(text: string): Piece[] {
    const pieces: Piece[] = [];
    let start = 0;
    for (let index = 0; index < text.length; index++) {
      const character = text.charAt(index);
      const isEscaped = this.#previous === "\\";
      if (character === "\r" || (character === "\n" && this.#previous !== "\r")) {
        this.line++;
        // No string holds a line break, so a missing quote spoils only its own object.
        this.#inString = false;
      }
      this.#previous = isEscaped ? "" : character;
      if (this.#depth === 0) {
        if (character === "[" || character === "]") this.#inList = character === "[";
        if (character === "{") [start, this.#firstLine, this.#depth] = [index, this.line, 1];
      } else if (character === '"' && !isEscaped) {
        this.#inString = !this.#inString;
      } else if (!this.#inString && character === "{") {
        this.#depth++;
      } else if (!this.#inString && character === "}" && --this.#depth === 0) {
        this.#hold(text.slice(start, index + 1));
        pieces.push(this.#take());
      }
    }
    if (this.#depth > 0) this.#hold(text.slice(start));
    return pieces;
  }

  /** A list that was left open between two items gives `[`, which is as unfinished as the list. */
  flush(): Piece[] {
    const open = this.#depth > 0 ? [this.#take()] : this.#inList ? [{ text: "[", line: this.line }] : [];
    [this.#depth, this.#inList, this.#inString] = [0, false, false];
    return open;
  }

  #hold(more: string): void {
    if (this.#text !== OVERLONG)
      this.#text = this.#text.length + more.length > this.longest ? OVERLONG : this.#text + more;
  }

  #take(): Piece {
    const piece: Piece = { text: this.#text, line: this.#firstLine };
    this.#text = "";
    return piece;
  }
}
