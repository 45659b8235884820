import { type CommandUnknownOpts, Option } from "@commander-js/extra-typings";
import { loggedTlcs } from "../../api/log-spans.js";
import { emptySummary, type SummaryKey, summariseLogs, summariseLogsByType } from "../../api/log-summary.js";
import type { SessionLog, SessionType } from "../../api/types.js";
import { errorMessage, hasStatus, UsageError } from "../../kit/errors.js";
import { command, withOptions } from "../../kit/program/define.js";
import { listSome } from "../../kit/values/text.js";
import { formatLocalTime } from "../../kit/values/time.js";
import type { TlexContext } from "../context.js";
import { type LogPeriodFlags, logPeriod, sinceOption } from "../input/log-period.js";
import { type PeriodFlags, periodOptions } from "../input/period.js";
import { which } from "../input/pick.js";
import { parseSessionType, type SelectionFlags, tlcOption, whereOption } from "../input/selection-flags.js";
import { tlcFilter } from "../input/tlc-filter.js";
import { uuidFilter } from "../input/uuid.js";
import { logView, summaryView, timeline, timelineColumns } from "../text/logs.js";
import { labelled } from "../text/resources.js";

const RECENT_MS = 7 * 86_400_000;

interface LogFlags extends LogPeriodFlags, Pick<SelectionFlags, "tlc" | "where"> {
  type?: SessionType;
  reason?: string;
  account?: string;
}

function logOptions(): Option[] {
  return [
    sinceOption(),
    ...periodOptions(),
    tlcOption("only sessions that held these TLCs"),
    whereOption(),
    new Option("--type <session-type>", "only monitor, broker or tlc sessions").argParser(parseSessionType),
    new Option("--reason <text>", "only sessions whose end reason holds this text"),
    new Option("--account <uuid>", "only sessions of this account"),
  ];
}

export function members(ctx: TlexContext): CommandUnknownOpts[] {
  const listText = {
    summary: "List the domain's sessions in a period, oldest first",
    examples: [
      "tlex logs list --since 2h --tlc NLZH0023",
      "tlex logs list --from yesterday --until today --type tlc --reason clock",
      'tlex logs list --from "2026-03-02 08:15" --until 25-03-2026 --format csv',
    ],
  };
  const list = withOptions<LogFlags>(command("list", listText), logOptions()).action(async (flags) =>
    ctx.out.list(await findLogs(ctx, flags, logPeriod(flags)), logView(await ctx.names())),
  );

  const get = command("get", {
    summary: "Show a session's log, with its history as a timeline",
    examples: ["tlex logs get <session>"],
  })
    .argument("[session]", "its token, or the start of one from the last week")
    .action(async (typed) => {
      const log = typed === undefined ? await pickLog(ctx) : await getLog(ctx, typed);
      await ctx.out.item(log, logView(await ctx.names()));
      if (ctx.out.format !== "table") return;
      await ctx.out.write("\n");
      await ctx.out.table(timeline(log, await ctx.names()), timelineColumns);
    });

  const summaryText = {
    summary: "Show which TLCs or accounts keep losing their sessions, and why",
    details:
      "Counts sessions, time connected and end reasons, with the most ended sessions first. The table has a row for each session type, and ends with the TLCs that never connected. JSON and CSV add up all types unless --type is given.",
    examples: ["tlex logs summary --since 7d --type tlc", "tlex logs summary --by account"],
  };
  const summary = withOptions<LogFlags>(command("summary", summaryText), logOptions())
    .addOption(new Option("--by <key>", "a row for each").choices(["tlc", "account"] as const).default("tlc" as const))
    .action(({ by, ...flags }) => printSummary(ctx, by, flags));

  return [list, get, summary];
}

async function printSummary(ctx: TlexContext, by: SummaryKey, flags: LogFlags): Promise<void> {
  const period = logPeriod(flags);
  const [logs, names] = [await findLogs(ctx, flags, period), await ctx.names()];
  const isSelected = (await tlcFilter(ctx, flags)) ?? (() => true);
  const isTable = ctx.out.format === "table";
  const past = { from: period.from, until: Math.min(period.until, Date.now()) };
  const rows = (isTable ? summariseLogsByType : summariseLogs)(logs, by, past).filter(
    ({ tlc }) => tlc === undefined || isSelected(tlc),
  );
  const absent = by === "tlc" ? (await withoutTlcSession(ctx, flags, logs)).filter(isSelected) : [];
  if (isTable) rows.push(...absent.map((tlc) => ({ ...emptySummary(by, tlc), type: "TLC" })));
  await ctx.out.list(rows, summaryView(by, names));
  if (!isTable && flags.type === "TLC" && absent.length > 0) {
    ctx.log.note(`Not listed, as they never connected in that period: ${listSome(labelled(names, absent), 10)}.`);
  }
}

/** The registered TLCs that had no session of their own. Logs that were filtered otherwise cannot tell. */
async function withoutTlcSession(ctx: TlexContext, flags: LogFlags, logs: readonly SessionLog[]): Promise<string[]> {
  const own = logs.filter(({ type }) => type === "TLC");
  // A broker's token may see only its own sessions, so logs with no TLC session at all prove nothing.
  if (flags.reason || flags.account || (own.length === 0 && flags.type !== "TLC")) return [];
  const connected = new Set(own.flatMap(loggedTlcs));
  const registry = await ctx.registry().catch((error: unknown) => {
    ctx.log.warn(`TLCs that never connected are left out. ${errorMessage(error)}.`);
  });
  return registry?.map(({ identifier }) => identifier).filter((tlc) => !connected.has(tlc)) ?? [];
}

async function findLogs(ctx: TlexContext, flags: LogFlags, period: Required<PeriodFlags>): Promise<SessionLog[]> {
  const { type, reason } = flags;
  const [isSelected, isOfAccount] = [await tlcFilter(ctx, flags), uuidFilter(flags.account)];
  const isWanted = (log: SessionLog): boolean =>
    (!isSelected || loggedTlcs(log).some(isSelected)) &&
    (!type || log.type === type) &&
    isOfAccount(log.account) &&
    (!reason ||
      String(log.endReason ?? "")
        .toLowerCase()
        .includes(reason.toLowerCase()));
  const logs = await (await ctx.api()).logs.list(period);
  return logs.filter(isWanted).sort((a, b) => Date.parse(a.created ?? "") - Date.parse(b.created ?? ""));
}

function recentLogs(ctx: TlexContext): Promise<SessionLog[]> {
  return findLogs(ctx, {}, logPeriod({ from: Date.now() - RECENT_MS }));
}

async function pickLog(ctx: TlexContext): Promise<SessionLog> {
  const names = await ctx.names();
  const label = (log: SessionLog): string =>
    [
      formatLocalTime(Date.parse(log.created ?? "") || 0),
      log.type,
      listSome(labelled(names, loggedTlcs(log)), 2),
      log.token.slice(0, 9),
    ].join("  ");
  return ctx.prompt.pick(which("session", "token", "logs"), async () =>
    (await recentLogs(ctx)).reverse().map((log) => ({ label: label(log), value: log })),
  );
}

/** A narrow terminal lists only the start of each token, so that start is accepted too. */
async function getLog(ctx: TlexContext, typed: string): Promise<SessionLog> {
  try {
    return await (await ctx.api()).logs.get(typed);
  } catch (error) {
    const start = typed.replace(/…$/, "");
    if (!hasStatus(error, 404) || start.length > 20) throw error;
    const recent = await recentLogs(ctx).catch(() => []);
    const [log, other] = recent.filter(({ token }) => token.startsWith(start));
    if (other) throw new UsageError(`More than one session's token starts with ${start}`, { hint: "Give more of it." });
    if (!log) throw error;
    return log;
  }
}
