import { expect, it } from "vitest";
import { parseLine, toRecord } from "../../src/formats/capture/line.js";
import { parseRecordedLine } from "../../src/formats/capture/recorded-line.js";

const LINE =
  '{"time":"2026-03-02T08:00:00.020Z","tlc":"7919000a","type":"SPATEM","payloadType":1,"size":3,"origin":1772438400001,"published":null,"sent":0,"received":1772438400020,"latencyMs":-19,"publisher":"a-b_c","resent":false,"payload":"0104ff"}';
const plain = (record) => record.toPlain({ raw: true, decode: false });

it("reads a recorded line as JSON.parse does, whichever character is changed, added or left out", () => {
  const lines = [LINE, LINE.replace('"a-b_c"', "null"), LINE.replace("a-b_c", ""), LINE.replace("0104ff", "")];
  expect(lines.map(parseRecordedLine)).not.toContain(undefined);
  for (let at = 0; at < LINE.length; at++) {
    for (const text of ["", "0", "9", "-", ".", "e", '"', "\\", " ", "\t"]) {
      lines.push(LINE.slice(0, at) + text + LINE.slice(at), LINE.slice(0, at) + text + LINE.slice(at + 1));
    }
  }
  const taken = lines.filter(parseRecordedLine);
  expect(taken.map(parseLine).map(plain)).toEqual(taken.map((line) => plain(toRecord(JSON.parse(line)))));
});
