import type { RecordOptions } from "../../records/record.js";
import { Forwarder } from "../../stream/nats/forwarder.js";
import { ensureStream } from "../../stream/nats/streams.js";
import type { TlexContext } from "../context.js";
import type { SourceFlags } from "../source/flags.js";
import { type NatsFiles, openNats } from "../source/nats-connection.js";
import { openSource } from "../source/open.js";
import { showProgress } from "../text/progress.js";

/** Publishes the records of the live stream, or of captures, to JetStream. */
export async function forward(
  ctx: TlexContext,
  flags: SourceFlags & NatsFiles & { to: string[]; subjectPrefix: string },
  content: RecordOptions & { events?: boolean },
): Promise<void> {
  const onNotice = (notice: string): void => ctx.log.warn(notice);
  const connection = await openNats(ctx, flags.to, flags);
  const made = await ensureStream(connection, flags.subjectPrefix);
  if (made) onNotice(made);
  // The library makes two errors for each publish, in case it fails, and their stack traces take half of our time.
  if (!ctx.flags.verbose) Error.stackTraceLimit = 0;
  const source = await openSource(ctx, flags);
  const forwarder = new Forwarder(connection, {
    ...content,
    prefix: flags.subjectPrefix,
    live: source.live,
    keepGoing: flags.keepGoing,
    types: flags.type,
    onNotice,
    onFailure: source.stop,
  });
  ctx.defer(() => forwarder.close());
  forwarder.giveUpAfter(source.stopped);
  const finish = showProgress(ctx, source, (totals) => `Forwarded ${totals}`);
  try {
    for await (const batch of source) await forwarder.write(batch);
  } finally {
    await forwarder.flush();
  }
  await finish({ ...source.totals, ...forwarder.totals });
}
