// Nearly every line of a capture was written by `record`, so it has the same fields in the same order. A pattern reads
// such a line in half the time that JSON.parse takes.
import { PayloadRecord } from "../../records/record.js";

const NUMBER = "null|0|-?[1-9]\\d{0,14}";
const NAME = '"([\\w+/=-]{0,64})"';
const UP_TO_PAYLOAD = new RegExp(
  `^\\{"time":"[\\dTZ:.-]*","tlc":${NAME},"type":"[A-Z]*","payloadType":(${NUMBER}),"size":(?:${NUMBER}),` +
    `"origin":(${NUMBER}),"published":(${NUMBER}),"sent":(${NUMBER}),"received":([1-9]\\d{0,14}),` +
    `"latencyMs":(?:${NUMBER}),"publisher":(?:null|${NAME}),"resent":(?:true|false),"payload":"`,
);
const ENDING = '"}';

const MOST_NAMES = 20_000;
const names = new Map<string, string>();

/** The record on a line that is exactly as `record` writes it. Any other line, sound or not, gives nothing. */
export function parseRecordedLine(line: string): PayloadRecord | undefined {
  const match = UP_TO_PAYLOAD.exec(line);
  if (!match || !line.endsWith(ENDING)) return undefined;
  const start = match[0].length;
  const bytes = Buffer.from(line.slice(start, -ENDING.length), "hex");
  if (start + 2 * bytes.length + ENDING.length !== line.length) return undefined;
  return new PayloadRecord(
    shared(match[1]),
    numberOf(match[2]),
    bytes,
    0,
    bytes.length,
    numberOf(match[6]),
    numberOf(match[3]),
    numberOf(match[4]),
    numberOf(match[5]),
    shared(match[7]),
  );
}

function numberOf(text: string | undefined): number | null {
  return text === "null" ? null : Number(text);
}

/** One copy of each name. A match is a slice, which would keep all the text around it in memory. */
function shared(name: string | undefined): string | null {
  if (name === undefined) return null;
  const known = names.get(name);
  if (known !== undefined) return known;
  if (names.size >= MOST_NAMES) names.clear();
  const copy = Buffer.from(name).toString();
  names.set(copy, copy);
  return copy;
}
