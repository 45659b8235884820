import { type Alert, CONNECTION_LOST } from "../../analysis/alerts/alert.js";
import { Alerts } from "../../analysis/alerts/alerts.js";
import { Analysis, PRESENT } from "../../analysis/analysis.js";
import { ExitCode, errorMessage, UsageError } from "../../kit/errors.js";
import { ClosedPipe } from "../../kit/output/output.js";
import { sleep } from "../../kit/timers.js";
import { plural } from "../../kit/values/text.js";
import { isoTime } from "../../records/event.js";
import { analysisOptions } from "../check/flags.js";
import type { AlertFlags } from "../commands/stream/alerts.js";
import type { TlexContext } from "../context.js";
import { openSource } from "../source/open.js";
import { shellCommand } from "./command.js";
import { type Destination, Outbox } from "./outbox.js";
import { alertPrinter } from "./print.js";

const IDLE_MS = 500;

/** The work of `stream alerts`. */
export async function runAlerts(ctx: TlexContext, flags: AlertFlags): Promise<void> {
  const outboxes = (await destinations(ctx, flags)).map((each) => new Outbox(each, (text) => ctx.log.warn(text)));
  const analysis = new Analysis({ ...(await analysisOptions(ctx, flags)), ...PRESENT });
  const source = await openSource(ctx, flags, { forAnalysis: true });
  // The first alert may come after days, and a mistake in --jq must not end the watch just then.
  const onJqFailure = ({ message }: Error): void => {
    ctx.log.warn(`${message}. That alert is not printed.`);
    ctx.exitCode = ExitCode.failure;
  };
  const print = await alertPrinter(ctx.out, source.live ? onJqFailure : undefined);
  const alerts = new Alerts(analysis, {
    forMs: flags.for ?? 0,
    leastSeverity: flags.severity ?? "warning",
    aliveAt: source.aliveAt,
    trouble: () => source.trouble,
  });
  source.metrics?.addFindings(() => alerts.open());
  let opened = 0;
  const send = (due: readonly Alert[]): Promise<void> => {
    opened += due.filter(({ alert }) => alert === "opened").length;
    for (const outbox of outboxes) for (const alert of due) outbox.add(alert);
    return print(due);
  };

  const ended = new AbortController();
  /**
   * When the last batch was handled. It is unset during a batch, so that our own delay does not count as a TLC's
   * silence.
   */
  let idleSince: number | undefined;
  const read = async (): Promise<void> => {
    for await (const batch of source) {
      idleSince = undefined;
      for (const item of batch) alerts.add(item);
      await send(alerts.take());
      idleSince = performance.now();
    }
  };
  const letTimePass = async (): Promise<void> => {
    for (await sleep(IDLE_MS, ended.signal); !ended.signal.aborted; await sleep(IDLE_MS, ended.signal)) {
      const idleMs = Math.floor(performance.now() - (idleSince ?? Number.POSITIVE_INFINITY));
      if (analysis.now === undefined) alerts.check(Date.now());
      else if (idleMs >= IDLE_MS) alerts.check(analysis.now + idleMs);
      await send(alerts.take());
    }
  };

  if (source.live) ctx.log.status("Watching. A line comes when a fault starts or ends; Ctrl-C stops.");
  try {
    await Promise.all([read().finally(() => ended.abort()), source.live && letTimePass()]);
    alerts.finish();
    await send(alerts.take());
    ctx.log.status(
      `${plural(opened, "alert")} for ${plural(analysis.tlcs.size, "TLC")}; ${alerts.open().length} still open.`,
    );
  } catch (error) {
    // Tell the destinations that tlex has stopped, since people rely on these alerts.
    for (const outbox of outboxes) if (source.live) outbox.add(farewell(ctx, error));
    throw error;
  } finally {
    ended.abort();
    source.stop();
    await Promise.all(outboxes.map((outbox) => outbox.close({ isPatient: !source.live })));
  }
}

function farewell({ log }: TlexContext, error: unknown): Alert {
  const why = error instanceof ClosedPipe ? "its output was closed" : log.redact(errorMessage(error));
  const message = `tlex has stopped watching: ${why}`;
  return {
    time: isoTime(Date.now()),
    alert: "opened",
    tlc: null,
    name: null,
    rule: CONNECTION_LOST,
    severity: "error",
    message,
  };
}

async function destinations(
  ctx: TlexContext,
  { exec, webhookFile, webhookFormat }: AlertFlags,
): Promise<Destination[]> {
  if (webhookFormat && webhookFile === undefined) throw new UsageError("--webhook-format needs --webhook-file");
  const webhooks =
    webhookFile === undefined
      ? []
      : [await (await import("./webhook.js")).openWebhook(ctx, webhookFile, webhookFormat)];
  return exec === undefined ? webhooks : [...webhooks, shellCommand(exec)];
}
