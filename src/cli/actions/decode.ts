import { type Given, unwrapped } from "../../formats/pasted/text.js";
import { formatFor, type ReadOptions, readIdentified } from "../../formats/read.js";
import { keepsPayload } from "../../its/catalogue.js";
import { startsAsMessage } from "../../its/message.js";
import { ExitCode, UsageError } from "../../kit/errors.js";
import { type Batch, isRecord } from "../../records/batch.js";
import type { PayloadRecord } from "../../records/record.js";
import type { TlexContext } from "../context.js";
import { type FileFlags, readOptions } from "../input/file-flags.js";
import { givenMessages, type Inputs, type OtherReaders } from "../input/messages.js";
import { type Layout, recordPrinter } from "../text/printer.js";

/** Prints every message that can be read, and only then fails for one that cannot. */
export async function decodeAll(
  ctx: TlexContext,
  { raw, ...inputs }: Inputs & FileFlags & { raw: boolean },
): Promise<void> {
  let count = 0;
  const tree = async (): Promise<Layout> => {
    const { messageTree } = await import("../text/message-tree.js");
    let shown = 0;
    return {
      render: (batch) =>
        batch
          .filter(isRecord)
          .map((record) => (shown++ ? "\n" : "") + messageTree(record, raw, ctx.out))
          .join(""),
    };
  };
  const print = await recordPrinter(ctx.out, { raw, decode: true }, tree);
  let refused: UsageError | undefined;
  const options = readOptions(ctx, inputs);
  const note = (text: string): void => options.onNote?.(text);
  for await (const given of givenMessages(ctx, inputs, otherReaders(options))) {
    const records = given.flatMap((each) => (each instanceof UsageError ? [] : unwrapped(each, note)));
    count += given.length;
    if (records.length > 0) await print(records);
    if (records.some(isFailure)) ctx.exitCode = ExitCode.failure;
    for (const each of given) {
      if (!(each instanceof UsageError)) continue;
      if (refused) ctx.log.warn(refused.message);
      refused = each;
    }
  }
  if (refused) throw refused;
  if (count === 0) throw new UsageError("No message given", { hint: "Pass hex or base64, a file, or lines on stdin." });
}

/** An IVIM of a version that we have no layout for may be sound, and the first release passed it on as bytes. */
function isFailure({ error, type, payload }: PayloadRecord): boolean {
  return error !== undefined && (!keepsPayload(type) || startsAsMessage(payload));
}

function otherReaders(options: ReadOptions): OtherReaders {
  async function* recordsOf(batches: AsyncIterable<Batch>): AsyncGenerator<Given[]> {
    for await (const batch of batches) yield batch.filter(isRecord);
  }
  async function* inArchive(path: string): AsyncGenerator<Given[]> {
    const { openArchive } = await import("../../archive/archive.js");
    yield* recordsOf((await openArchive([path], {}, options)).batches);
  }
  return {
    folder: inArchive,
    file(file) {
      const [{ head, path }, format] = [file, formatFor(file, options)];
      if (path !== undefined && head.text.startsWith("PAR1")) return inArchive(path);
      // The lines of a capture are read as pasted ones, so that they may be mixed with hex and a bad one fails the run.
      const isLines = !format || format.name === "pasted" || (format.name === "capture" && !head.text.startsWith("["));
      return isLines ? undefined : recordsOf(readIdentified(file, options));
    },
  };
}
