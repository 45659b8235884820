import { ExitCode, UsageError } from "../../kit/errors.js";
import { isRecord } from "../../records/batch.js";
import type { TlexContext } from "../context.js";
import { givenMessages, type Inputs } from "../input/messages.js";
import { type Layout, recordPrinter } from "../text/printer.js";

/** Prints every message that can be read, and only then fails for one that cannot. */
export async function decodeAll(ctx: TlexContext, { raw, ...inputs }: Inputs & { raw: boolean }): Promise<void> {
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
  for await (const given of givenMessages(ctx, inputs)) {
    const records = given.flatMap((each) => (each instanceof UsageError ? [] : each));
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
