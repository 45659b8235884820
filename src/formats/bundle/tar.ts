import { createReadStream } from "node:fs";
import { setImmediate } from "node:timers/promises";
import { extract } from "tar-stream";
import type { Batch } from "../../records/batch.js";
import type { OpenFile, ReaderOptions } from "../format.js";
import { checkMemberCount, inGroups, type Member, type Part } from "./members.js";
import { BundleReader } from "./read.js";

const BLOCK = 512;

export async function* readTar(file: OpenFile, options: ReaderOptions): AsyncGenerator<Batch> {
  const bundle = new BundleReader(file, options);
  const parts = partsOf(file, bundle);
  yield* bundle.read(
    file.path === undefined ? inGroups(parts, file.name) : [await listed(parts, file.path, file.name)],
  );
}

/** On disk, each member can be read where it lies. */
async function listed(parts: AsyncIterable<Part>, tarPath: string, name: string): Promise<Member[]> {
  const members: Member[] = [];
  for await (const part of parts) {
    if (Buffer.isBuffer(part) || !part.size) continue;
    const { path, offset: start = 0, size } = part;
    const open = (): AsyncIterable<Buffer> =>
      createReadStream(tarPath, { start, end: start + size - 1, highWaterMark: 16 * 1024 });
    checkMemberCount(members.push({ path, open }), name);
  }
  return members;
}

async function* partsOf(file: OpenFile, bundle: BundleReader): AsyncGenerator<Part> {
  const parts: Part[] = [];
  const extractor = extract();
  extractor.on("entry", ({ name, type, size }, content, next) => {
    const isFile = type === "file" || type === "contiguous-file";
    if (isFile) parts.push({ path: name, offset: content.offset + BLOCK, size });
    content.on("data", (bytes) => isFile && Buffer.isBuffer(bytes) && parts.push(bytes));
    content.on("end", next);
  });
  extractor.on("error", (error) => bundle.breakOff(/end of data/.test(error.message) ? "cut" : "corrupt"));
  for await (const chunk of file.chunks) {
    if ("kind" in chunk) return bundle.breakOff(chunk.kind);
    extractor.write(chunk);
    // The extractor does no I/O, so it has dealt with the chunk by the next turn of the event loop.
    await setImmediate();
    yield* parts.splice(0);
    if (extractor.destroyed) return;
  }
  extractor.end(undefined);
  await setImmediate();
}
