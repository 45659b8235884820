import { UsageError } from "../../kit/errors.js";
import type { Batch } from "../../records/batch.js";
import { LONGEST_LINE } from "../capture/line.js";
import { brokenOff, DamageReports } from "../damage.js";
import type { OpenFile, ReaderOptions } from "../format.js";
import { Lines } from "../pieces.js";
import { MessageLines } from "./lines.js";
import { type Given, unwrapped } from "./text.js";

export async function* readPasted(file: OpenFile, options: ReaderOptions): AsyncGenerator<Batch> {
  const damage = new DamageReports(file.name, options.onDamage);
  const note = (text: string): void => options.onNote?.(text);
  for await (const given of messagesOnLines(file, options.onDamage)) {
    for (const each of given) if (each instanceof UsageError) damage.add(each.message);
    yield given.flatMap((each) => (each instanceof UsageError ? [] : unwrapped(each, note)));
  }
  damage.end();
}

/** What each line holds, as it comes. */
export async function* messagesOnLines(
  { name, chunks }: OpenFile,
  onDamage: (text: string) => void,
): AsyncGenerator<Given[]> {
  const [lines, messages] = [new Lines(LONGEST_LINE), new MessageLines(name)];
  for await (const chunk of chunks) {
    if ("kind" in chunk) {
      lines.flush();
      onDamage(brokenOff(name, `line ${lines.line}`, chunk.kind));
    } else {
      yield lines.push(chunk).flatMap((line) => messages.push(line));
    }
  }
  yield [...lines.flush().flatMap((line) => messages.push(line)), ...messages.flush()];
}
