import type { Identified } from "../../formats/format.js";
import { type ReadOptions, readIdentified } from "../../formats/read.js";
import { ExitCode, UsageError } from "../../kit/errors.js";
import { isRecord } from "../../records/batch.js";
import type { TlexContext } from "../context.js";
import { type FileFlags, readOptions } from "../input/file-flags.js";
import { type Given, unwrapped } from "../input/message-text.js";
import { givenMessages, type Inputs } from "../input/messages.js";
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
  for await (const given of givenMessages(ctx, inputs, (file) => byFormat(file, options))) {
    const records = given.flatMap((each) => (each instanceof UsageError ? [] : unwrapped(each, note)));
    count += given.length;
    if (records.length > 0) await print(records);
    if (records.some((record) => record.error !== undefined)) ctx.exitCode = ExitCode.failure;
    for (const each of given) {
      if (!(each instanceof UsageError)) continue;
      if (refused) ctx.log.warn(refused.message);
      refused = each;
    }
  }
  if (refused) throw refused;
  if (count === 0) throw new UsageError("No message given", { hint: "Pass hex or base64, a file, or lines on stdin." });
}

/** The lines of a capture are left to be read as pasted ones, so that they may be mixed with hex and a bad one fails the run. */
function byFormat(file: Identified, options: ReadOptions): AsyncIterable<Given[]> | undefined {
  const isLines = file.format ? file.format.name === "capture" && !file.head.text.startsWith("[") : !options.columns;
  return isLines ? undefined : recordsOf(file, options);
}

async function* recordsOf(file: Identified, options: ReadOptions): AsyncGenerator<Given[]> {
  for await (const batch of readIdentified(file, options)) yield batch.filter(isRecord);
}
