import { Readable } from "node:stream";
import { pack } from "tar-stream";
import { type ReadOptions, readRecords } from "../../src/formats/read.js";
import { encodeMessage } from "../../src/its/message.js";
import { isRecord } from "../../src/records/batch.js";
import { spatem } from "../its/support.js";
import { fileWith } from "../support/sandbox.js";

export const TLC = "7919000a";
export const START = Date.UTC(2026, 2, 2, 8, 15);

/** A SPATEM of the TLC whose identifier is `stationId` in hex. `mark` makes each one different. */
export function spatemOf(mark: number, stationId = 0x7919000a): Buffer {
  const message = spatem(1, { timing: { minEndTime: mark } });
  message.header.stationId = stationId;
  message.spat.intersections[0].id = { region: stationId >>> 16, id: stationId & 0xffff };
  return encodeMessage(message);
}

export function sremTo(id: number): Buffer {
  const request = {
    id: { region: 0x7919, id },
    requestID: 1,
    requestType: "priorityRequest",
    inBoundLane: { lane: 1 },
  };
  const srm = { second: 0, requests: [{ request }], requestor: { id: { stationID: 8 } } };
  return encodeMessage({ header: { protocolVersion: 1, messageId: 9, stationId: 8 }, srm } as any);
}

export const HEADER = ["source", "timestamp", "messageType", "asn1data", "timestampDateTime"];

/** A row of UDAP's log export, `ms` after the start. */
export const rowAt = (ms: number, payload = spatemOf(ms / 100), source = `${TLC}.csv.gz`) => [
  source,
  String(START + ms),
  "SPAT",
  payload.toString("base64"),
  new Date(START + ms).toISOString(),
];

export const csv = (rows: string[][], delimiter = ",", end = "\n") =>
  rows.map((row) => row.join(delimiter) + end).join("");

export async function tarOf(files: Record<string, Buffer | string>): Promise<Buffer> {
  const packer = pack();
  for (const [name, content] of Object.entries(files)) packer.entry({ name, mtime: new Date(START) }, content);
  packer.finalize();
  const chunks = [];
  for await (const chunk of packer) chunks.push(chunk);
  return Buffer.concat(chunks);
}

/** Reads content as stdin in chunks of `chunkSize`, or with `name` as a file on disk. */
export async function read(
  content: Buffer | string,
  { name, chunkSize = 61, ...options }: Partial<ReadOptions> & { name?: string; chunkSize?: number } = {},
) {
  const bytes = Buffer.from(content);
  const chunks = function* () {
    for (let at = 0; at < bytes.length; at += chunkSize) yield bytes.subarray(at, at + chunkSize);
  };
  const result = { records: [], warnings: [] as string[], notes: [] as string[] };
  const batches = readRecords(name ? fileWith(bytes, name) : "-", {
    stdin: () => Readable.from(chunks()),
    onDamage: (text) => result.warnings.push(text),
    onNote: (text) => result.notes.push(text),
    ...options,
  });
  for await (const batch of batches) for (const item of batch) if (isRecord(item)) result.records.push(item);
  return {
    ...result,
    rows: result.records.map((record) => [record.received, record.tlc, record.payload.toString("hex")]),
  };
}

/** What `read` should give as `rows` for the SPATEMs at these times. */
export const expectedAt = (times: number[], tlc = TLC) =>
  times.map((ms) => [START + ms, tlc, spatemOf(ms / 100).toString("hex")]);
