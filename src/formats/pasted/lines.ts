import { OVERLONG } from "../../kit/input/lines.js";
import { isSpreadJson, JsonObjects } from "../capture/json-values.js";
import { LONGEST_LINE } from "../capture/line.js";
import type { Piece } from "../pieces.js";
import { type Given, type Place, parseText } from "./text.js";
import { WrappedLines } from "./wrapped.js";

/** A line of Wireshark's hex dump, `hexdump -C` or `xxd`: the offset, then bytes alone or in pairs, then their text. */
const DUMP_LINE =
  /^\s*(?:0x)?([\da-f]{4,8})(?::\s+|\s{2,})((?:[\da-f]{2} {1,2}){1,16}|(?:[\da-f]{4} ){0,7}(?:[\da-f]{2}){1,2} )/i;

/** Finds the messages in the lines of a text, where one message may take several lines. */
export class MessageLines {
  readonly #wrapped = new WrappedLines(parseText);
  #json: JsonObjects | undefined;
  #dump: { line: number; digits: string } | undefined;

  constructor(private readonly name: string) {}

  push({ text, line }: Piece): Given[] {
    if (text === OVERLONG) return [...this.flush(), ...parseText(text, this.#place(line))];
    if (this.#json?.isOpen) return this.#parse(this.#json.pushText(`${text}\n`));
    if (isSpreadJson(`${text}\n`)) {
      const before = this.flush();
      this.#json = new JsonObjects(LONGEST_LINE, line);
      return [...before, ...this.#parse(this.#json.pushText(`${text}\n`))];
    }
    if (!this.#dump && !text.includes(" ")) return this.#wrapped.push(text, this.#place(line));
    const [, offset = text.trim(), digits = ""] = DUMP_LINE.exec(`${text} `) ?? [];
    const at = /^[\da-f]{4,8}$/i.test(offset) ? Number.parseInt(offset, 16) : undefined;
    if (this.#dump && at === this.#dump.digits.length / 2 && at < LONGEST_LINE) {
      this.#dump.digits += digits.replaceAll(" ", "");
      return [];
    }
    if (at !== 0 || !digits) return [...this.#endDump(), ...this.#wrapped.push(text, this.#place(line))];
    const before = this.flush();
    this.#dump = { line, digits: digits.replaceAll(" ", "") };
    return before;
  }

  /** Ends whatever has begun. */
  flush(): Given[] {
    const unfinished = this.#json?.flush().filter(({ text }) => text !== "[") ?? [];
    return [...this.#wrapped.flush(), ...this.#endDump(), ...this.#parse(unfinished)];
  }

  #endDump(): Given[] {
    const dump = this.#dump;
    this.#dump = undefined;
    return dump ? parseText(dump.digits, this.#place(dump.line)) : [];
  }

  #parse(pieces: readonly Piece[]): Given[] {
    return pieces.flatMap(({ text, line }) => parseText(text, this.#place(line)));
  }

  #place(line: number): Place {
    return (below = 0) => `${this.name}, line ${line + below}`;
  }
}
