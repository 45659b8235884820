import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { safeJson } from "../../src/its/json/safe-json.js";
import { encodeMessage } from "../../src/its/message.js";
import { type Batch, isRecord } from "../../src/records/batch.js";
import { NdjsonWriter } from "../../src/records/ndjson.js";
import { KNOWN, spatem } from "../its/support.js";
import { RECEIVED, recordOf } from "./support.js";

const orNull = (arbitrary) => fc.option(arbitrary, { freq: 8 });
const number = orNull(
  fc.oneof(
    fc.maxSafeInteger(),
    fc.integer(),
    fc.nat(2000),
    fc.double(),
    fc.nat(15).map((power) => 10 ** power),
  ),
);
const name = orNull(fc.oneof(fc.string(), fc.string({ unit: "binary" }), fc.constant("x".repeat(300))));
const samples = fc.constantFrom(...KNOWN.map(({ bytes }) => bytes));

const record = fc
  .tuple(
    fc.oneof(
      samples,
      samples.map((bytes) => bytes.subarray(0, -1)),
      fc.uint8Array(),
    ),
    fc.record({
      tlc: name,
      publisher: name,
      payloadType: orNull(fc.nat(255)),
      received: fc.oneof(
        fc.nat(3000).map((later) => RECEIVED + later),
        number,
      ),
      origin: number,
      published: number,
      sent: number,
      fault: fc.constantFrom(...Array(9).fill(undefined), "too short"),
    }),
  )
  .map(([payload, fields]) => recordOf(payload, fields));

const event = fc
  .string({ unit: "binary" })
  .map((reason) => ({ time: "2026-03-02T08:15:04.120Z", event: "disconnected", tlcs: [], reason }));

describe.each([
  { raw: false, decode: true },
  { raw: true, decode: true },
  { raw: false, decode: false },
])("with %j", (options) => {
  const writer = new NdjsonWriter(options);
  const expectSameAsObjects = (batch: Batch) => {
    const lines = batch.map((item) => `${safeJson(isRecord(item) ? item.toPlain(options) : item)}\n`);
    expect(writer.write(batch).toString()).toBe(lines.join(""));
  };

  it("writes any batch as the objects would be", () => {
    const batches = fc.array(fc.oneof(record, record, record, event));
    fc.assert(fc.property(batches, expectSameAsObjects), { seed: 19091, numRuns: 150 });
  });

  it("writes a batch that fills the page many times", () => {
    expectSameAsObjects(KNOWN.map(({ bytes }) => recordOf(bytes)));
  });

  it("writes a message that is too large for the stage", () => {
    const large = recordOf(encodeMessage(spatem(2, { regional: [{ regionId: 1, regExtValue: "ab".repeat(40_000) }] })));
    expect(large.error).toBeUndefined();
    expectSameAsObjects([large]);
  });
});

it("escapes whatever a terminal would act on", () => {
  const message = spatem();
  message.spat.name = '\x1b[2J\n\x7f"\\n';
  const item = recordOf(encodeMessage(message), { tlc: "\x9b\u202e\u2066\u061cé" });
  const line = new NdjsonWriter({ raw: false, decode: true }).write([item]).toString();
  expect(line).toContain(String.raw`"name":"\u001b[2J\u000a\u007f\"\\n"`);
  expect(line).toContain('"tlc":"\\u009b\\u202e\\u2066\\u061cé"');
  expect(JSON.parse(line)).toEqual(item.toJSON());
});

it("keeps one writer's lines while another writes", () => {
  const [first, second] = KNOWN;
  const lines = new NdjsonWriter({ raw: false, decode: true }).write([recordOf(first.bytes)]);
  new NdjsonWriter({ raw: false, decode: true }).write([recordOf(second.bytes)]);
  expect(JSON.parse(lines.toString()).message).toEqual(first.message);
});

it("names every publisher rightly when there are more than it remembers", () => {
  const tokens = Array.from({ length: 10_000 }, (_, index) => `token${index % 9000}`);
  const batch = tokens.map((publisher) => recordOf(Buffer.of(1), { publisher }));
  const lines = new NdjsonWriter({ raw: false, decode: false }).write(batch).toString().trimEnd().split("\n");
  expect(lines.map((line) => JSON.parse(line).publisher)).toEqual(tokens);
});
