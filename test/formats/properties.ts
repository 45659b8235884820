import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { unwrapPacket } from "../../src/formats/packets/pasted.js";
import { UsageError } from "../../src/kit/errors.js";
import { csv, HEADER, read, rowAt, START, spatemOf, TLC, tarOf } from "./files-support.js";
import { pcap, pcapng, WRAPPINGS } from "./packets-support.js";

const TIMES = Array.from({ length: 12 }, (_, index) => index * 100);
const packets = TIMES.map((ms, index) =>
  WRAPPINGS.filter(([, linkType]) => linkType === 1)[index % 5][2](spatemOf(ms)),
);
const table = (times: number[]) => Buffer.from(csv([HEADER, ...times.map((ms) => rowAt(ms))]));
const members = { "a.csv.gz": gzipSync(table(TIMES.slice(0, 6))), "b.csv": table(TIMES.slice(6)) };
const lines = TIMES.map((ms) => ({ tlc: TLC, received: START + ms, payload: spatemOf(ms).toString("hex") }));

const FILES: Record<string, Buffer> = {
  pcap: pcap(packets),
  pcapng: pcapng(packets),
  "pcapng.gz": gzipSync(pcapng(packets)),
  csv: table(TIMES),
  "csv.gz": gzipSync(table(TIMES)),
  zip: Buffer.from(zipSync(members, { mtime: START })),
  tar: await tarOf(members),
  "tar.gz": gzipSync(await tarOf(members)),
  json: Buffer.from(JSON.stringify(lines, null, 1)),
};

/** A file may be refused, but only with an error that explains itself. */
const readOrRefuse = (bytes: Buffer, onDisk: boolean) =>
  read(bytes, { chunkSize: 700, name: onDisk ? "file" : undefined }).catch((error) => {
    expect(error).toBeInstanceOf(UsageError);
    return undefined;
  });

function flipped(whole: Buffer, flips: number[]): Buffer {
  const bytes = Buffer.from(whole);
  for (const flip of flips) bytes[(flip >>> 3) % bytes.length] ^= 1 << (flip & 7);
  return bytes;
}

const anywhere = fc.noBias(fc.nat());
const flips = fc.array(anywhere, { minLength: 1, maxLength: 4 });

/** The properties of every parser. The main suite tries a few cases of each, and the sweep many. */
export function describeParsers(numRuns: number) {
  const settings = { seed: 15, numRuns };
  describe.each(Object.entries(FILES))("%s", (_, whole) => {
    it("gives what is whole, and at most one warning, when it is cut", async () => {
      const { rows } = await read(whole);
      expect(rows).toHaveLength(TIMES.length);
      const property = fc.asyncProperty(anywhere, fc.boolean(), async (cut, onDisk) => {
        const result = await readOrRefuse(whole.subarray(0, cut % whole.length), onDisk);
        expect(result?.rows ?? []).toEqual(rows.slice(0, result?.rows.length ?? 0));
        expect(result?.warnings.slice(1) ?? []).toEqual([]);
      });
      await fc.assert(property, settings);
    });

    it("gives records that can be printed, or a clear refusal, when bits are flipped", async () => {
      const property = fc.asyncProperty(flips, fc.boolean(), async (places, onDisk) => {
        const records = (await readOrRefuse(flipped(whole, places), onDisk))?.records ?? [];
        expect(JSON.parse(JSON.stringify(records)).length).toBeLessThanOrEqual(TIMES.length);
      });
      await fc.assert(property, settings);
    });
  });

  it("a text of hex, base64 and a dump that is cut and flipped gives records or a clear refusal", async () => {
    const dump = packets[2]
      .toString("hex")
      .match(/.{1,32}/g)
      .map((line, row) => `00${row.toString(16)}0  ${line.replace(/../g, "$& ")}`);
    const text = Buffer.from([packets[0].toString("hex"), packets[1].toString("base64"), ...dump].join("\n"));
    expect((await read(text)).records.map(({ type }) => type)).toEqual(["SPATEM", "SPATEM", "SPATEM"]);
    const property = fc.asyncProperty(flips, anywhere, async (places, cut) => {
      const result = await readOrRefuse(flipped(text, places).subarray(0, cut % text.length), false);
      expect(() => JSON.stringify(result)).not.toThrow();
    });
    await fc.assert(property, settings);
  });

  it("a pasted packet that is cut and flipped gives a part of itself or nothing", () => {
    const property = fc.property(fc.constantFrom(...WRAPPINGS), flips, anywhere, ([, , wrap], places, cut) => {
      const bytes = flipped(wrap(spatemOf(1)), places).subarray(0, cut % 300);
      const { content } = unwrapPacket(bytes) ?? {};
      expect(!Buffer.isBuffer(content) || bytes.includes(content)).toBe(true);
    });
    fc.assert(property, { ...settings, numRuns: numRuns * 5 });
  });
}
