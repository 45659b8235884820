import { expect, it } from "vitest";
import { encodeMessage } from "../../src/its/message.js";
import { spatem } from "../its/support.js";
import { recordOf } from "./support.js";

const bytes = encodeMessage(spatem());

it("prints its fields in the documented order", () => {
  expect(JSON.stringify(recordOf(bytes))).toBe(
    `{"time":"2026-03-02T08:15:04.120Z","tlc":"NLZH0023","type":"SPATEM","payloadType":1,"size":${bytes.length},` +
      '"origin":1772439304061,"published":1772439304090,"sent":1772439304092,"received":1772439304120,' +
      `"latencyMs":59,"publisher":"1Ahfqq","resent":false,"message":${JSON.stringify(spatem())}}`,
  );
});

it("decodes once", () => {
  const record = recordOf(bytes);
  expect(record.message).toEqual(spatem());
  expect(record.message).toBe(record.message);
});

it("has no latency when resent, and is not resent without an envelope", () => {
  expect(recordOf(bytes, { publisher: "" }).toJSON()).toMatchObject({ resent: true, latencyMs: null });
  expect(recordOf(bytes, { publisher: null }).toJSON()).toMatchObject({ resent: false, latencyMs: 59 });
});

const cut = bytes.subarray(0, -1);
const ivim = Buffer.from("02060000000700000000000000", "hex");

it.each([
  ["raw", bytes, {}, { raw: true, decode: true }, "SPATEM", ["message", "payload"]],
  ["not decoded", bytes, {}, { raw: false, decode: false }, "SPATEM", ["payload"]],
  ["faulty", cut, {}, { raw: false, decode: true }, "SPATEM", ["payload", "error"]],
  ["faulty and not decoded", cut, {}, { raw: false, decode: false }, "SPATEM", ["payload"]],
  ["an IVIM", ivim, {}, { raw: false, decode: true }, "IVIM", ["message", "payload"]],
  ["in a bad envelope", bytes, { fault: "too short" }, { raw: false, decode: false }, "UNKNOWN", ["payload", "error"]],
])("keeps its bytes when %s", (_, payload, fields, options, type, last) => {
  const plain = recordOf(payload, fields).toPlain(options);
  expect(plain).toMatchObject({ type, payload: payload.toString("hex") });
  expect(Object.keys(plain).slice(12)).toEqual(last);
});
