import type { Session } from "../../api/types.js";
import { AppError, UsageError } from "../../kit/errors.js";
import { readCertificates } from "../../kit/http/trust.js";
import { readText } from "../../kit/input/read.js";
import { onAbort } from "../../kit/timers.js";
import { isObject, tryJson } from "../../kit/values/json.js";
import { listSome } from "../../kit/values/text.js";
import type { StreamEvent } from "../../records/event.js";
import type { StreamOptions, Subscription } from "../../stream/channels.js";
import type { Metrics } from "../../stream/metrics.js";
import { resolveSelection } from "../../stream/selection.js";
import { attach, subscribeTo } from "../../stream/subscription.js";
import type { TlexContext } from "../context.js";
import { chooseSelection } from "../input/selection.js";
import { claim } from "../input/takeover.js";
import { describeEvent } from "../text/event.js";
import type { SourceFlags } from "./flags.js";
import type { Origin } from "./origin.js";
import { streamProxyEnv } from "./stream-proxy.js";

// At national load this halves the CPU time. It is also the most that it adds to `received`.
const GATHER_MS = 7;
// A reader that stays too slow fills the buffer again every few seconds.
const BEHIND_REPEAT_MS = 60_000;
const MOST_SESSION_BYTES = 1024 * 1024;

interface LiveParts {
  stop: AbortController;
  metrics: Metrics | undefined;
  oneTlc?: boolean;
}

export async function openLive(
  ctx: TlexContext,
  flags: SourceFlags,
  { stop, metrics, oneTlc }: LiveParts,
): Promise<Origin> {
  ctx.actsAs = flags.as ?? "Monitor";
  const tell = teller(ctx);
  const proxyEnv = streamProxyEnv(ctx);
  // Ctrl-C is taken over only when the first session is about to be made: before that there is nothing to say Bye to.
  const startOptions = (): StreamOptions => {
    onAbort(ctx.runUntilInterrupted(), () => stop.abort());
    return {
      signal: stop.signal,
      maxRetries: flags.reconnect === false ? 0 : flags.maxRetries,
      bufferBytes: flags.buffer,
      gatherMs: GATHER_MS,
      proxyEnv,
      onWarning: (text) => ctx.log.warn(text),
      onEvent: (event) => {
        metrics?.countEvent(event);
        if (!stop.signal.aborted || event.event === "gap") tell(event);
      },
    };
  };
  const subscription =
    flags.session === undefined
      ? await newSessions(ctx, flags, oneTlc, startOptions)
      : await earlierSession(ctx, flags.session, startOptions);
  ctx.defer(() => subscription.close());
  if (metrics) metrics.subscription = subscription;
  if (!stop.signal.aborted) ctx.log.status(`Connected to ${listSome(subscription.tlcs) || "no TLC yet"}.`);
  return { batches: subscription, tlcs: () => subscription.tlcs };
}

async function newSessions(
  ctx: TlexContext,
  flags: SourceFlags,
  one: boolean | undefined,
  startOptions: () => StreamOptions,
): Promise<Subscription> {
  const selection = await chooseSelection(ctx, flags, { one });
  const [api, registry, domain] = [await ctx.api(), await ctx.registry(), await ctx.domain()];
  const tlcs = resolveSelection(selection, registry);
  if (tlcs.length === 0) ctx.log.warn("This shard holds none of the selected TLCs.");
  const request = {
    ...selection,
    domain,
    type: ctx.actsAs,
    securityMode: ctx.flags.security,
    refreshMs: flags.refresh,
  };
  return claim(ctx, tlcs, flags.takeover, () => subscribeTo(api, tlcs, registry, { ...request, ...startOptions() }));
}

async function earlierSession(
  ctx: TlexContext,
  token: string,
  startOptions: () => StreamOptions,
): Promise<Subscription> {
  if (ctx.flags.demo) {
    throw new UsageError("Each --demo has an exchange of its own, which knows no other's sessions", {
      hint: 'Start "tlex sandbox" to have one that commands share.',
    });
  }
  if (token !== "-") {
    const client = await ctx.api();
    return attach(await client.sessions.get(token), { client, ca: client.ca }, startOptions());
  }
  // The session says where to connect, so credentials are needed only to replace it if it is lost.
  const client = await ctx.api().catch((error: unknown) => {
    if (!(error instanceof AppError && error.code === "no_credentials")) throw error;
    return undefined;
  });
  const caFile = ctx.given("caFile");
  const ca = client ? client.ca : caFile && (await readCertificates(caFile));
  return attach(await readSession(ctx), { client, ca }, startOptions());
}

async function readSession(ctx: TlexContext): Promise<Session> {
  const text = (
    await readText({ path: "-", what: "the session", mostBytes: MOST_SESSION_BYTES, stdin: ctx.stdin })
  ).trim();
  const json = tryJson(text);
  if (isObject(json) && typeof json.token === "string") return json as Session;
  if (/^[\w-]+$/.test(text)) return (await ctx.api()).sessions.get(text);
  throw new UsageError(`Stdin ${text ? "does not hold a session" : "is empty, so no session was made"}`, {
    hint: 'Pipe in the output of "tlex sessions create --json".',
  });
}

/** Tells what a person or a journal should hear of, as it happens. */
function teller({ log }: TlexContext): (event: StreamEvent) => void {
  let toldBehindAt = Number.NEGATIVE_INFINITY;
  return (event) => {
    if (event.event === "gap") {
      log.warn(`A ${describeEvent(event)}.`);
    } else if (event.event === "scope") {
      log.note(`Following the registry: ${describeEvent(event)}.`);
    } else if (event.event === "behind" && performance.now() - toldBehindAt > BEHIND_REPEAT_MS) {
      toldBehindAt = performance.now();
      log.warn(`${event.stalledMs === undefined ? "The output is" : "This program"} ${describeEvent(event)}.`);
    } else {
      log.trace(`* ${describeEvent(event)}`);
    }
  };
}
