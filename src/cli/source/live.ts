import type { Session } from "../../api/types.js";
import { AppError, ExitCode, UsageError } from "../../kit/errors.js";
import { readCertificates } from "../../kit/http/trust.js";
import { readText } from "../../kit/input/read.js";
import { rereadSecret } from "../../kit/profiles/reread.js";
import { after, onAbort } from "../../kit/timers.js";
import { isObject, tryJson } from "../../kit/values/json.js";
import { listSome } from "../../kit/values/text.js";
import { ConnectedTlcs } from "../../records/connected-tlcs.js";
import type { Metrics } from "../../stream/metrics.js";
import { resolveSelection } from "../../stream/selection.js";
import type { StreamOptions, Subscription } from "../../stream/stream-options.js";
import { attach, subscribeTo } from "../../stream/subscription.js";
import type { TlexContext } from "../context.js";
import { chooseSelection } from "../input/selection.js";
import { claim } from "../input/takeover.js";
import { awaitService, type Wait } from "./await-service.js";
import type { SourceFlags } from "./flags.js";
import type { Origin } from "./origin.js";
import { streamProxyEnv } from "./stream-proxy.js";
import { teller } from "./teller.js";

// At national load this halves the CPU time. It is also the most that it adds to `received`.
const GATHER_MS = 7;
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
  const tell = teller(ctx.log, stop.signal);
  const connected = new ConnectedTlcs();
  let hasConnected = false;
  const options: StreamOptions = {
    signal: stop.signal,
    keepGoing: flags.keepGoing,
    maxRetries: flags.reconnect === false ? 0 : flags.maxRetries,
    tokenGraceMs: flags.tokenGrace,
    bufferBytes: flags.buffer,
    gatherMs: GATHER_MS,
    proxyEnv: streamProxyEnv(ctx),
    readToken: async (signal) => rereadSecret(ctx, await ctx.settings(), signal),
    onNotice: (text) => ctx.log.note(text),
    onWarning: (text) => ctx.log.warn(text),
    onEvent: (event) => {
      hasConnected ||= event.event === "connected";
      connected.apply(event);
      metrics?.countEvent(event);
      tell(event);
    },
  };
  // Ctrl-C is taken over only when the first session is about to be made: before that there is nothing to say Bye to.
  const startOptions = (): StreamOptions => {
    onAbort(ctx.runUntilInterrupted(), () => stop.abort());
    return options;
  };
  const waited =
    flags.keepGoing && flags.session === undefined ? await awaitStart(ctx, flags, options, stop) : undefined;
  const subscription =
    flags.session === undefined
      ? await newSessions(ctx, flags, { oneTlc, waited }, startOptions)
      : await earlierSession(ctx, flags.session, startOptions);
  ctx.defer(async () => {
    await subscription.close();
    // With --keep-going, a run can reach its limit without ever having worked. An empty shard has nothing to do.
    const isEmptyShard = flags.shard !== undefined && subscription.tlcs.length === 0;
    const hasFailed = !hasConnected && !isEmptyShard && !ctx.runUntilInterrupted().aborted;
    if (hasFailed && flags.keepGoing) ctx.exitCode = ExitCode.unreachable;
  });
  if (metrics) metrics.subscription = subscription;
  if (!stop.signal.aborted) ctx.log.status(`Connected to ${listSome([...connected.tlcs]) || "no TLC yet"}.`);
  return { batches: subscription, tlcs: () => subscription.tlcs, aliveAt: (tlc) => subscription.aliveAt(tlc) };
}

/** Waits for the service to answer. The wait counts towards `--duration`, and `--idle-timeout` limits it too. */
async function awaitStart(
  ctx: TlexContext,
  { duration = Number.POSITIVE_INFINITY, idleTimeout = Number.POSITIVE_INFINITY }: SourceFlags,
  options: StreamOptions,
  stop: AbortController,
): Promise<Wait | undefined> {
  await ctx.api();
  const started = performance.now();
  const limit = new AbortController();
  const cancel = after(Math.min(duration, idleTimeout), () => limit.abort());
  const waited = await awaitService(ctx, options, limit.signal).finally(cancel);
  if (waited) ctx.defer(after(duration - (performance.now() - started), () => stop.abort()));
  return waited;
}

async function newSessions(
  ctx: TlexContext,
  flags: SourceFlags,
  { oneTlc, waited }: { oneTlc?: boolean; waited?: Wait },
  startOptions: () => StreamOptions,
): Promise<Subscription> {
  const selection = await chooseSelection(ctx, flags, { one: oneTlc });
  const [api, registry, domain] = [await ctx.api(), await ctx.registry(), await ctx.domain()];
  const onMissing = ({ message }: Error): void =>
    ctx.log.warn(`${message}. The run goes on, and watches the registry.`);
  const tlcs = resolveSelection(selection, registry, flags.keepGoing ? onMissing : undefined);
  if (tlcs.length === 0 && selection.shard) ctx.log.warn("This shard holds none of the selected TLCs.");
  const request = {
    ...selection,
    domain,
    type: ctx.actsAs,
    securityMode: ctx.flags.security,
    refreshMs: flags.refresh,
  };
  const open = (): Promise<Subscription> => subscribeTo(api, tlcs, registry, { ...request, ...startOptions() }, waited);
  return claim(ctx, tlcs, flags.takeover, open);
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
