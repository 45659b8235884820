// Generates the code for the simple types: numbers, bit strings and text.
import type { Range } from "../uper/layout.js";
import { isFixed } from "../uper/rules.js";
import type { FunctionBody } from "./function-body.js";

/** Writes the next number of the range, or `value` if it has been read already. */
export function number(body: FunctionBody, range: Range, value = body.readBounded(range)): void {
  const { min, max } = range;
  if (min >= 0 && max < 1000) {
    const digits = body.variable(`digits[${value}]`);
    body.write(`out.setInt32(o, ${digits}); o += ${digits} & 3;`);
  } else {
    body.write(`o = page.${min >= 0 && max < 1e6 ? "small" : "integer"}(o, ${value});`);
  }
}

export function hex(body: FunctionBody, width: string): void {
  body.text('"');
  body.write(`o = writeHex(o, p, ${width}); p += ${width};`);
  body.text('"');
}

export function bitString(body: FunctionBody, size: Range): void {
  const length = body.readBounded(size);
  if (isFixed(size)) {
    hex(body, length);
    return;
  }
  body.text('{"value":');
  hex(body, length);
  body.text(',"length":');
  number(body, size, length);
  body.text("}");
}

export function ia5String(body: FunctionBody, size: Range): void {
  const length = body.readBounded(size);
  body.text('"');
  body.block(`for (let left = ${length}; left > 0; left--)`, () =>
    body.write(`o = page.character(o, ${body.read(7)});`),
  );
  body.text('"');
}
