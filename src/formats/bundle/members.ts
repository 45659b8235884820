import { UsageError } from "../../kit/errors.js";
import { formatCount } from "../../kit/values/text.js";

const MOST_MEMBERS = 100_000;
/** Of a bundle that can only be read from start to end, this much is held so that its files can be merged by time. */
const MOST_HELD = 32 * 1024 * 1024;

/** A file inside a zip or tar. */
export interface Member {
  path: string;
  /** May be called again, unless the member is alone in its group. */
  open(): AsyncIterable<Buffer>;
}

/** A bundle as it streams by: the start of a member, then its bytes. */
export type Part = { path: string; offset?: number; size?: number } | Buffer;

export function checkMemberCount(count: number, name: string): void {
  if (count > MOST_MEMBERS)
    throw new UsageError(`Cannot read ${name}: it holds more than the limit of ${formatCount(MOST_MEMBERS)} files`);
}

/** Gathers the members of a stream into groups that fit in memory. A member too large for that is streamed alone. */
export async function* inGroups(parts: AsyncIterable<Part>, name: string): AsyncGenerator<Member[]> {
  const iterator = parts[Symbol.asyncIterator]();
  let next = await iterator.next();
  async function* bytesOfMember(): AsyncGenerator<Buffer> {
    while (!next.done && Buffer.isBuffer(next.value)) {
      const bytes = next.value;
      next = await iterator.next();
      yield bytes;
    }
  }
  let [group, groupSize, count]: [Member[], number, number] = [[], 0, 0];
  try {
    while (!next.done) {
      const start = next.value;
      next = await iterator.next();
      // These are the bytes of a streamed member that its reader did not want.
      if (Buffer.isBuffer(start)) continue;
      checkMemberCount(++count, name);
      const held: Buffer[] = [];
      let size = 0;
      for await (const bytes of bytesOfMember()) {
        held.push(bytes);
        size += bytes.length;
        if (groupSize + size > MOST_HELD && group.length > 0) {
          yield group;
          [group, groupSize] = [[], 0];
        }
        if (size > MOST_HELD) break;
      }
      const isWhole = size <= MOST_HELD;
      const member = {
        path: start.path,
        async *open() {
          if (isWhole) return yield* held;
          for (let bytes = held.shift(); bytes; bytes = held.shift()) yield bytes;
          yield* bytesOfMember();
        },
      };
      if (isWhole) groupSize += size;
      if (isWhole) group.push(member);
      else yield [member];
    }
    yield group;
  } finally {
    await iterator.return?.();
  }
}
