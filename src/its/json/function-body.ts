import { WORD_BITS } from "../uper/bit-reader.js";
import { widthFor } from "../uper/rules.js";
import { phraseOf, WORD_SIZE } from "./phrase.js";
import { FAILED } from "./runtime.js";

/**
 * The source code of one compiled `Writer`, in which `p` is the bit position in `input` and `o` the offset in `out`.
 * Constant text is held back until something variable follows, so that it is written with as few stores as possible.
 */
export class FunctionBody {
  readonly #lines: string[] = [];
  #heldText = "";
  #variables = 0;

  /** A statement that writes nothing and leaves `o` alone. */
  line(code: string): void {
    this.#lines.push(code);
  }

  /** A statement that writes at `o`, or moves it. */
  write(code: string): void {
    this.#flush();
    this.line(code);
  }

  text(text: string): void {
    this.#heldText += text;
  }

  variable(value: string): string {
    const name = `v${this.#variables++}`;
    this.line(`const ${name} = ${value};`);
    return name;
  }

  /** An expression that gives the next bits without moving past them. */
  peek(width: number): string {
    return `(input.getInt32(p >>> 3) << (p & 7) >>> ${32 - width})`;
  }

  /** Reads an unsigned number, and returns the name or the constant that holds it. */
  read(width: number): string {
    if (width === 0) return "0";
    if (width > WORD_BITS) return this.variable(`${this.read(width - 24)} * ${2 ** 24} + ${this.read(24)}`);
    const value = this.variable(this.peek(width));
    this.line(`p += ${width};`);
    return value;
  }

  /** Reads a number of a range, and fails on one beyond it. */
  readBounded({ min, max }: { min: number; max: number }): string {
    const width = widthFor(max - min + 1);
    const sent = this.read(width);
    if (max - min < 2 ** width - 1) this.failIf(`${sent} > ${max - min}`);
    return min === 0 ? sent : this.variable(`${sent} + ${min}`);
  }

  failIf(condition: string): void {
    this.line(`if (${condition}) return ${FAILED};`);
  }

  /** Adds a branch or a loop. It may run any number of times, so held text is written out before and after it. */
  block(head: string, inside: () => void): void {
    this.write(`${head} {`);
    inside();
    this.write("}");
  }

  /** Calls another `Writer` to write the next value. */
  call(writer: string): void {
    this.write(`o = ${writer}(o, p);`);
    this.failIf(`o === ${FAILED}`);
    this.line("p = stage.position;");
  }

  finish(name: string): string {
    this.write("stage.position = p; return o;");
    return `function ${name}(o, p) {\n${this.#lines.join("\n")}\n}`;
  }

  #flush(): void {
    const text = this.#heldText;
    if (text === "") return;
    for (const [index, word] of phraseOf(text).words.entries()) {
      this.line(`out.setFloat64(o + ${index * WORD_SIZE}, ${word}, true);`);
    }
    this.line(`o += ${text.length};`);
    this.#heldText = "";
  }
}
