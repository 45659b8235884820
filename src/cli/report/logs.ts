import { Availability, MOST_ROWS } from "../../analysis/reports/availability.js";
import { countBins, type Period } from "../../analysis/reports/bins.js";
import type { ReportOptions } from "../../analysis/reports/report.js";
import { earlierLogs, Uptime } from "../../api/log-outages.js";
import { errorMessage, UsageError } from "../../kit/errors.js";
import { formatCount } from "../../kit/values/text.js";
import { formatLocalTime } from "../../kit/values/time.js";
import { resolveSelection } from "../../stream/selection.js";
import type { TlexContext } from "../context.js";
import { type LogPeriodFlags, logPeriod } from "../input/log-period.js";
import { readSelection } from "../input/selection.js";
import type { SelectionFlags } from "../input/selection-flags.js";
import type { Result } from "./look.js";

/** A first session this long after the period began suggests that older logs are gone. */
const SUSPECT_START_MS = 86_400_000;

/** Availability from the service's session logs. With no TLC selected, every registered one gets a row. */
export async function availabilityFromLogs(
  ctx: TlexContext,
  flags: SelectionFlags & LogPeriodFlags,
  options: ReportOptions,
): Promise<Result> {
  const period = pastPeriod(flags);
  const api = await ctx.api();
  const logs = await api.logs.list(period);
  const selection = await readSelection(ctx, flags, () => ctx.registry());
  const tlcs = resolveSelection({ ...selection, all: selection.all || !selection.tlcs?.length }, await ctx.registry());
  refuseTooManyRows(period, tlcs.length, options);
  const uptime = new Uptime();
  uptime.add(logs);
  if (tlcs.some((tlc) => uptime.outages(tlc, period)[0]?.from === period.from)) {
    const earlier = await earlierLogs(api, logs, period).catch((error: unknown) => {
      ctx.log.warn(`A TLC that connected before the period may wrongly show as down. ${errorMessage(error)}.`);
      return [];
    });
    uptime.add(earlier);
  }
  warnOfMissingLogs(ctx, uptime.firstConnected, period);

  const availability = new Availability(options);
  for (const tlc of tlcs) {
    availability.watched(tlc, period);
    for (const outage of uptime.outages(tlc, period)) {
      availability.down(tlc, { ...outage, isOngoing: outage.until === period.until });
    }
  }
  return { period, source: "logs", sheets: availability.sheets(period) };
}

/** The future is neither up nor down. */
function pastPeriod(flags: LogPeriodFlags): Period {
  const now = Date.now();
  if (flags.from !== undefined && flags.from >= now) {
    throw new UsageError(`The period starts in the future, at ${formatLocalTime(flags.from)}`);
  }
  return logPeriod({ ...flags, until: Math.min(flags.until ?? now, now) });
}

function refuseTooManyRows(period: Period, tlcs: number, { by }: ReportOptions): void {
  const rows = countBins(period, by) * tlcs;
  if (rows <= MOST_ROWS) return;
  throw new UsageError(`That would be ${formatCount(rows)} rows, and the limit is ${formatCount(MOST_ROWS)}`, {
    hint: "Choose a shorter period, fewer TLCs or a longer --by.",
  });
}

function warnOfMissingLogs({ log }: TlexContext, firstConnected: number | undefined, period: Period): void {
  if (firstConnected === undefined || firstConnected >= period.until) {
    log.warn(
      "The logs hold no connected session of any TLC, so every TLC shows as down. This token may see only its own account's sessions, or the service may no longer keep logs of that period.",
    );
  } else if (firstConnected - period.from > SUSPECT_START_MS) {
    log.warn(
      `No TLC is logged as connected before ${formatLocalTime(firstConnected)}, so all show as down until then. If the service no longer keeps older logs, start there with --from.`,
    );
  }
}
