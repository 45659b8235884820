import { CUT_SHORT } from "../../its/uper/errors.js";
import { PayloadRecord } from "../../records/record.js";
import type { Given, Place } from "./text.js";

/** The bytes on a full line of `xxd -i`, `od`, `xxd -p`, `openssl base64` and `base64`. */
const LINE_BYTES = [12, 16, 30, 48, 57];

/**
 * Joins the lines of a message that a tool has wrapped. Lines that do not add up to a message are returned one by one.
 */
export class WrappedLines {
  #text = "";
  #alone: Given[] = [];

  constructor(private readonly parse: (text: string, place: Place) => Given[]) {}

  push(line: string, place: Place): Given[] {
    const alone = this.parse(line, place);
    const [own] = alone;
    if (this.#text) {
      const [joined] = this.parse(`${this.#text} ${line}`, place);
      if (isWhole(joined) && !isWhole(own)) {
        this.flush();
        return [joined];
      }
      if (!own || isWhole(own) || !isCutShort(joined)) return [...this.flush(), ...this.push(line, place)];
    } else if (!isCutShort(own) || !LINE_BYTES.includes(own.size)) {
      return alone;
    }
    this.#text += ` ${line}`;
    this.#alone.push(...alone);
    return [];
  }

  flush(): Given[] {
    this.#text = "";
    return this.#alone.splice(0);
  }
}

function isWhole(given: Given | undefined): given is PayloadRecord {
  return given instanceof PayloadRecord && given.message !== undefined;
}

function isCutShort(given: Given | undefined): given is PayloadRecord {
  return given instanceof PayloadRecord && given.error?.endsWith(CUT_SHORT) === true;
}
