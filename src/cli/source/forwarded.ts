import type { Reading, Request } from "../../archive/archive.js";
import { excerpt } from "../../archive/excerpt.js";
import { StandIn } from "../../archive/view.js";
import { UsageError } from "../../kit/errors.js";
import type { Batch } from "../../records/batch.js";
import { ForwardedReader } from "../../stream/nats/reader.js";
import { StoredMessages } from "../../stream/nats/stored.js";
import type { TlexContext } from "../context.js";
import { parseNatsInput } from "../input/nats.js";
import type { SourceFlags } from "./flags.js";
import { openNats } from "./nats-connection.js";

const PATIENCE_MS = 60_000;

/** Opens what `forward` wrote to NATS, as `openArchive` opens captures. */
export async function openForwarded(
  ctx: TlexContext,
  { input = [], keepGoing, duration }: SourceFlags,
  request: Request,
  signal: AbortSignal,
): Promise<Reading> {
  const [url = "", ...others] = input;
  if (others.length > 0) {
    throw new UsageError("A NATS address cannot be read together with other input", {
      hint: "Give it alone. Separate the servers of a cluster with commas.",
    });
  }
  const { servers, prefix } = parseNatsInput(url);
  const { follow = false, forAnalysis = false, from = follow ? Date.now() : undefined } = request;
  const onWarning = (text: string): void => ctx.log.warn(text);
  const connection = await openNats(ctx, servers, { keepGoing, duration });
  const stored = await StoredMessages.open(connection, prefix, {
    signal,
    patienceMs: follow || keepGoing ? Number.POSITIVE_INFINITY : PATIENCE_MS,
    onWarning,
    onNotice: (text) => ctx.log.note(text),
  });
  // Whoever follows gets each TLC's last MAPEM first, as an analysis does.
  const withContext = forAnalysis || follow;
  const standIn = (time: number): StandIn => new StandIn(time);
  const reader = new ForwardedReader(stored, { ...request, prefix, from, withContext, standIn, onWarning });

  async function* batches(): AsyncGenerator<Batch> {
    try {
      yield* excerpt(reader.batches(), { ...request, from, forAnalysis: withContext });
    } finally {
      const { events, records } = reader.seen;
      if (forAnalysis && records && !events) {
        onWarning(
          `${stored.name} holds no events, so a silence may be a gap in the forwarder's connection, and a TLC that sent nothing may be missing. Upgrade the forwarder, or run it with --events.`,
        );
      }
    }
  }
  return { batches: batches(), parts: [], trouble: () => reader.trouble };
}
