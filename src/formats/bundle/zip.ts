import { Unzip, UnzipInflate } from "fflate";
import { type Entry, openPromise, type ZipFile } from "yauzl";
import { UsageError } from "../../kit/errors.js";
import type { Batch } from "../../records/batch.js";
import { checkExpansion } from "../expansion.js";
import type { OpenFile, ReaderOptions } from "../format.js";
import { checkMemberCount, inGroups, type Member, type Part } from "./members.js";
import { BundleReader } from "./read.js";

const [STORED, DEFLATED] = [0, 8];
/** Bounds what one step can inflate to. */
const LARGEST_PIECE = 4096;
const END_OF_DIRECTORY = Buffer.from("PK\x05\x06", "latin1");
const LONGEST_ENDING = 22 + 0xffff;

/** A zip lists its files at its end. One that is cut short or comes from a pipe is read from its start instead. */
export async function* readZip(file: OpenFile, options: ReaderOptions): AsyncGenerator<Batch> {
  const bundle = new BundleReader(file, options);
  const zip =
    file.path === undefined ? undefined : await openPromise(file.path, { autoClose: false }).catch(() => undefined);
  try {
    const members = zip && (await listed(zip, file.name, bundle));
    yield* bundle.read(members ? [members] : inGroups(partsOf(file, bundle), file.name));
  } finally {
    zip?.close();
  }
}

/** The members by the zip's own list, unless that is unusable. */
async function listed(zip: ZipFile, name: string, bundle: BundleReader): Promise<Member[] | undefined> {
  checkMemberCount(zip.entryCount, name);
  const entries: Entry[] = [];
  try {
    for await (const entry of zip.eachEntry()) if (entry.uncompressedSize > 0) entries.push(entry);
  } catch {
    return undefined;
  }
  checkExpansion(
    name,
    zip.fileSize,
    entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0),
  );
  return entries.map((entry) => {
    checkReadable(name, entry.compressionMethod, entry.isEncrypted());
    return {
      path: entry.fileName,
      async *open() {
        try {
          yield* await zip.openReadStreamPromise(entry);
        } catch {
          bundle.breakOff("corrupt");
        }
      },
    };
  });
}

function checkReadable(name: string, method: number, isEncrypted: boolean): void {
  if (!isEncrypted && (method === STORED || method === DEFLATED)) return;
  const why = isEncrypted ? "has a password" : `is packed with method ${method}, and tlex reads only Deflate`;
  throw new UsageError(`Cannot read ${name}: it ${why}`, { hint: "Unpack it, and give the folder." });
}

async function* partsOf({ name, head, chunks }: OpenFile, bundle: BundleReader): AsyncGenerator<Part> {
  checkReadable(name, STORED, (head.bytes.readUInt8(6) & 1) !== 0);
  const parts: Part[] = [];
  let [packed, unpacked, endedAt] = [0, 0, Number.NEGATIVE_INFINITY];
  const unzip = new Unzip((member) => {
    checkReadable(name, member.compression, false);
    parts.push({ path: member.name });
    member.ondata = (error, bytes) => {
      if (error) return bundle.breakOff("corrupt");
      unpacked += bytes.length;
      parts.push(Buffer.from(bytes));
    };
    member.start();
  });
  unzip.register(UnzipInflate);
  let previous: Buffer = Buffer.of();
  for await (const chunk of chunks) {
    if ("kind" in chunk) return bundle.breakOff(chunk.kind);
    for (let at = 0; at < chunk.length; at += LARGEST_PIECE) {
      const piece = chunk.subarray(at, at + LARGEST_PIECE);
      packed += piece.length;
      if (Buffer.concat([previous.subarray(-3), piece]).includes(END_OF_DIRECTORY)) endedAt = packed;
      previous = piece;
      try {
        unzip.push(piece);
      } catch (error) {
        if (error instanceof UsageError) throw error;
        return bundle.breakOff("corrupt");
      }
      checkExpansion(name, packed, unpacked);
      yield* parts.splice(0);
    }
  }
  if (packed - endedAt > LONGEST_ENDING) bundle.breakOff("cut");
}
