import { decoderFor } from "../uper/decoder.js";
import type { Edition, Shape, ShapeOf } from "../uper/layout.js";
import { regionalReadings } from "../uper/rules.js";
import { FunctionBody } from "./function-body.js";
import { bitString, hex, ia5String, number } from "./leaves.js";
import { page } from "./page.js";
import { phraseOf, WORD_SIZE } from "./phrase.js";
import {
  FAILED,
  input,
  lazyWriter,
  regionalWriter,
  skipAdditions,
  slowWriter,
  stage,
  type Writer,
  writeHex,
} from "./runtime.js";

/** What generated code may refer to by name. */
const RUNTIME = { input, stage, page, out: page.view, digits: page.digits, skipAdditions, writeHex };

/**
 * Compiles a layout to a function that turns its bits straight into the bytes of their JSON. The function accepts
 * exactly what the decoder accepts. It calls the decoder for rare encodings, and does not say which field is faulty.
 * The source code is made from the layout alone, so nothing from a message ever enters it.
 */
export function compileWriter(shape: Shape, edition: Edition): Writer {
  return new Compiler(edition).compile(shape);
}

class Compiler {
  readonly #edition: Edition;
  readonly #constants = new Map<string, unknown>(Object.entries(RUNTIME));
  readonly #functions = new Map<Shape, { name: string; source: string }>();

  constructor(edition: Edition) {
    this.#edition = edition;
  }

  compile(shape: Shape): Writer {
    const main = this.#function(shape);
    const source = [
      '"use strict";',
      // As `const`, so that the optimiser builds the buffers' addresses and sizes into the code.
      `const [${[...this.#constants.keys()].join(", ")}] = constants;`,
      ...[...this.#functions.values()].map((compiled) => compiled.source),
      `return ${main};`,
    ].join("\n");
    return new Function("constants", source)([...this.#constants.values()]);
  }

  #constant(value: unknown): string {
    const name = `c${this.#constants.size}`;
    this.#constants.set(name, value);
    return name;
  }

  #function(shape: Shape): string {
    const known = this.#functions.get(shape);
    if (known) return known.name;
    const body = new FunctionBody();
    this.#inline(body, shape);
    const name = `f${this.#functions.size}`;
    this.#functions.set(shape, { name, source: body.finish(name) });
    return name;
  }

  /**
   * Each list gets a function of its own, which keeps all functions small enough for V8 to optimise early and cheaply.
   */
  #value(body: FunctionBody, shape: Shape): void {
    if (shape.kind === "sequenceOf") body.call(this.#function(shape));
    else this.#inline(body, shape);
  }

  #inline(body: FunctionBody, shape: Shape): void {
    if (!mayLeaveRoot(shape)) {
      this.#root(body, shape);
      return;
    }
    body.block(`if (${body.peek(1)})`, () => this.#byDecoder(body, shape));
    body.block("else", () => {
      body.line("p++;");
      this.#root(body, shape);
    });
  }

  #root(body: FunctionBody, shape: Shape): void {
    switch (shape.kind) {
      case "boolean":
        this.#oneOf(body, [false, true]);
        break;
      case "integer":
        number(body, shape.range);
        break;
      case "enumerated":
        this.#oneOf(body, shape.names);
        break;
      case "bitString":
        bitString(body, shape.size);
        break;
      case "octetString":
        hex(body, `${body.readBounded(shape.size)} * 8`);
        break;
      case "ia5String":
        ia5String(body, shape.size);
        break;
      case "sequence":
        this.#sequence(body, shape);
        break;
      case "sequenceOf":
        this.#list(body, shape);
        break;
      case "choice":
        this.#choice(body, shape);
        break;
      case "regional":
        this.#regional(body, shape);
        break;
      case "byEdition":
        this.#value(body, shape.editions[this.#edition]);
        break;
      default:
        this.#byDecoder(body, shape);
    }
  }

  #byDecoder(body: FunctionBody, shape: Shape): void {
    body.call(this.#constant(lazyWriter(() => slowWriter(decoderFor(shape, this.#edition)))));
  }

  /**
   * Reads an index and copies that value's JSON from a table. The entries are padded to one size, so the code needs no
   * branch.
   */
  #oneOf(body: FunctionBody, values: readonly (string | boolean)[]): void {
    const phrases = values.map((value) => phraseOf(JSON.stringify(value)));
    const stride = Math.max(...phrases.map(({ words }) => words.length));
    const rows = new Float64Array(phrases.length * stride);
    for (const [row, { words }] of phrases.entries()) rows.set(words, row * stride);
    const table = this.#constant(rows);
    const index = body.readBounded({ min: 0, max: values.length - 1 });
    for (let word = 0; word < stride; word++) {
      body.write(`out.setFloat64(o + ${word * WORD_SIZE}, ${table}[${index} * ${stride} + ${word}], true);`);
    }
    body.write(`o += ${this.#constant(Uint8Array.from(phrases, ({ size }) => size))}[${index}];`);
  }

  #sequence(body: FunctionBody, shape: ShapeOf<"sequence">): void {
    const { fields } = shape;
    const skipsAdditions = shape.extensible && !mayLeaveRoot(shape);
    const optionals = fields.filter((field) => field.optional);
    const preamble = body.read(optionals.length + (skipsAdditions ? 1 : 0));
    // A comma goes after each field that precedes the first required one, and before each field that follows it. That
    // way no comma needs a test of its own.
    const pivot = fields.findIndex((field) => !field.optional);
    body.text("{");
    for (const [index, field] of fields.entries()) {
      const leading = pivot < 0 || index < pivot;
      const member = (): void => {
        body.text(`${leading || index === pivot ? "" : ","}"${field.name}":`);
        this.#value(body, field.layout);
        if (leading) body.text(",");
      };
      const mask = 1 << (optionals.length - 1 - optionals.indexOf(field));
      if (field.optional) body.block(`if (${preamble} & ${mask})`, member);
      else member();
    }
    const extensionBit = 1 << optionals.length;
    if (pivot < 0) body.write(`if (${preamble} & ${extensionBit - 1}) o--;`);
    if (skipsAdditions) body.failIf(`${preamble} & ${extensionBit} && (p = skipAdditions(p)) === ${FAILED}`);
    body.text("}");
  }

  #list(body: FunctionBody, { item, size }: ShapeOf<"sequenceOf">): void {
    const count = body.readBounded(size);
    body.text("[");
    body.block(`for (let left = ${count}; left > 0; left--)`, () => {
      body.failIf("p > stage.size");
      this.#value(body, item);
      body.text(",");
    });
    body.write(`if (${count} > 0) o--;`);
    body.text("]");
  }

  #choice(body: FunctionBody, { alternatives }: ShapeOf<"choice">): void {
    const chosen = body.readBounded({ min: 0, max: alternatives.length - 1 });
    for (const [index, { name, layout }] of alternatives.entries()) {
      body.block(`${index > 0 ? "else " : ""}if (${chosen} === ${index})`, () => {
        body.text(`{"${name}":`);
        this.#value(body, layout);
        body.text("}");
      });
    }
  }

  #regional(body: FunctionBody, shape: ShapeOf<"regional">): void {
    const edition = this.#edition;
    const readings = regionalReadings(shape, edition).map((inside) => lazyWriter(() => compileWriter(inside, edition)));
    body.call(this.#constant(lazyWriter(() => regionalWriter(readings))));
  }
}

/** Whether a value starts with an extension bit. If that bit is set, the decoder reads the value. */
function mayLeaveRoot(shape: Shape): boolean {
  if (shape.kind === "sequence") return shape.additions.length > 0;
  if ("range" in shape) return shape.range.extensible;
  if ("size" in shape) return shape.size.extensible;
  return "extensible" in shape && shape.extensible;
}
