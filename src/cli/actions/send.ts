import type { SessionType } from "../../api/types.js";
import type { MessageType } from "../../its/message-type.js";
import { UsageError } from "../../kit/errors.js";
import { isLoopback } from "../../kit/http/address.js";
import { onAbort } from "../../kit/timers.js";
import { isRecord } from "../../records/batch.js";
import type { PayloadRecord } from "../../records/record.js";
import { PayloadType } from "../../sandbox/publication.js";
import { Publisher } from "../../stream/publisher.js";
import { termsOf } from "../../stream/terms.js";
import type { TlexContext } from "../context.js";
import { givenMessages } from "../input/messages.js";
import { chooseTlcs } from "../input/selection.js";
import { claim } from "../input/takeover.js";
import type { SourceFlags } from "../source/flags.js";
import { openSource } from "../source/open.js";
import { streamProxyEnv } from "../source/stream-proxy.js";
import { showProgress } from "../text/progress.js";

export interface SendFlags extends SourceFlags {
  as: SessionType;
  file?: string[];
  payloadType?: number;
  singleplex?: boolean;
}

/** The sandbox's type bytes. No source confirms them for the real service, so they are never guessed there. */
const SANDBOX_TYPES: Partial<Record<MessageType, number>> = {
  MAPEM: PayloadType.map,
  SPATEM: PayloadType.spat,
  DENM: PayloadType.denm,
  SSEM: PayloadType.ssm,
  CAM: PayloadType.cam,
  SREM: PayloadType.srm,
};

export async function send(ctx: TlexContext, messages: readonly string[], flags: SendFlags): Promise<void> {
  ctx.actsAs = flags.as;
  if (flags.input && messages.length > 0) throw new UsageError("Give messages or --input, not both");
  const captureFlags = [flags.from, flags.until, flags.speed, flags.follow, flags.duration, flags.idleTimeout];
  if (!flags.input && captureFlags.some((flag) => flag !== undefined)) {
    throw new UsageError("--from, --until, --speed, --follow, --duration and --idle-timeout apply only to captures", {
      hint: "Pass --input.",
    });
  }
  const { hostname } = new URL((await ctx.api()).url);
  const confirm = (host: string): Promise<void> =>
    ctx.prompt.confirm(`Send as ${flags.as} to ${host}`, "These messages reach real intersections and vehicles.");
  const isLocal = isLoopback(hostname);
  if (!isLocal) await confirm(hostname);
  const tlcs = await chooseTlcs(ctx, await withCapturedTlcs(ctx, flags));

  const totals = { records: 0, bytes: 0, gaps: 0 };
  let publisher: Publisher | undefined;
  let finish: ReturnType<typeof showProgress> | undefined;
  for await (const record of recordsToSend(ctx, messages, flags)) {
    const payloadType = flags.payloadType ?? record.payloadType ?? (isLocal ? SANDBOX_TYPES[record.type] : undefined);
    if (payloadType === undefined) {
      throw new UsageError(`The payload type byte of this ${record.type} is not known`, {
        hint: "Pass --payload-type, as the service's operator documents it.",
      });
    }
    // The session is made for the first good message, so that bad input never claims a TLC.
    publisher ??= await openPublisher(ctx, tlcs, flags, isLocal ? confirm : undefined);
    finish ??= showProgress(ctx, { totals }, (sent) => `Sent ${sent}`);
    for (const tlc of addressees(record, tlcs)) {
      if (!(await publisher.publish({ tlc, payloadType, payload: record.payload }))) break;
      totals.records++;
      totals.bytes += record.size;
    }
    if (ctx.runUntilInterrupted().aborted || totals.records >= (flags.count ?? Number.POSITIVE_INFINITY)) break;
  }
  if (!publisher || !finish)
    throw new UsageError("There is nothing to send", {
      hint: "Pass a message, or check --tlc and --type against the input.",
    });
  await publisher.close();
  await finish({ records: totals.records, bytes: totals.bytes, tlcs });
}

function addressees({ tlc }: PayloadRecord, tlcs: readonly string[]): readonly string[] {
  const named = tlcs.filter((each) => tlc === null || each.toLowerCase() === tlc.toLowerCase());
  if (named.length > 0) return named;
  throw new UsageError(`A record is for ${tlc}, which is not selected`, {
    hint: "Add it to --tlc, or use --input, which filters.",
  });
}

/** Selects the TLCs of the captures if none is named. Stdin and a followed folder cannot be read ahead for that. */
async function withCapturedTlcs(ctx: TlexContext, flags: SendFlags): Promise<SendFlags> {
  if (!flags.input || flags.input.includes("-") || flags.follow) return flags;
  if (flags.tlc || flags.tlcFile || flags.where || flags.all) return flags;
  const tlcs = new Set<string>();
  for await (const batch of await openSource(ctx, { ...flags, speed: undefined })) {
    for (const item of batch) if (isRecord(item) && item.tlc !== null) tlcs.add(item.tlc);
  }
  return { ...flags, tlc: [...tlcs] };
}

async function* recordsToSend(
  ctx: TlexContext,
  messages: readonly string[],
  flags: SendFlags,
): AsyncGenerator<PayloadRecord> {
  if (flags.input) {
    // A record with a fault holds a broken envelope and not a payload, so it is not sent.
    for await (const batch of await openSource(ctx, flags)) yield* batch.filter(isRecord).filter(({ fault }) => !fault);
    return;
  }
  for await (const given of givenMessages(ctx, { messages, files: flags.file ?? [] })) {
    const records = given.map((each) => {
      if (each instanceof UsageError) throw each;
      return each;
    });
    yield* records.filter(({ type }) => flags.type?.includes(type) ?? true);
  }
}

async function openPublisher(
  ctx: TlexContext,
  tlcs: readonly string[],
  { as: type, singleplex, takeover }: SendFlags,
  confirmElsewhere: ((host: string) => Promise<void>) | undefined,
): Promise<Publisher> {
  const [proxyEnv, api] = [streamProxyEnv(ctx), await ctx.api()];
  const request = { domain: await ctx.domain(), type, tlcs, singleplex, securityMode: ctx.flags.security };
  const terms = termsOf(await claim(ctx, tlcs, takeover, () => api.sessions.create(request)));
  // An API on loopback may be a tunnel to the real service, which shows only in where its stream is.
  if (!isLoopback(terms.host)) await confirmElsewhere?.(terms.host);
  const signal = ctx.runUntilInterrupted();
  ctx.defer(onAbort(signal, () => ctx.io.stdin.destroy()));
  const publisher = await Publisher.open(terms, { ca: api.ca, pin: api.pin, proxyEnv, signal });
  ctx.defer(() => publisher.close().catch(() => {}));
  return publisher;
}
