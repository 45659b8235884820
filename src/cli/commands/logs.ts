import { type CommandUnknownOpts, Option } from "@commander-js/extra-typings";
import { summariseLogs } from "../../api/log-summary.js";
import { loggedTlcs } from "../../api/logs.js";
import type { SessionLog, SessionType } from "../../api/types.js";
import { hasStatus, UsageError } from "../../kit/errors.js";
import { command, withOptions } from "../../kit/program/define.js";
import { isDuration, parseDuration } from "../../kit/values/duration.js";
import { listSome } from "../../kit/values/text.js";
import { formatLocalTime, parseTime } from "../../kit/values/time.js";
import { matcher } from "../../stream/selection.js";
import type { TlexContext } from "../context.js";
import { checkPeriod, type PeriodFlags, periodOptions } from "../input/period.js";
import { which } from "../input/pick.js";
import { parseSessionType, tlcOption } from "../input/selection-flags.js";
import { logView, summaryView, timeline, timelineColumns } from "../text/logs.js";

const DAY_MS = 86_400_000;
const RECENT_MS = 7 * DAY_MS;

interface LogFlags extends PeriodFlags {
  /** Gives the start of the period from its end. */
  since?(until: number): number;
  tlc?: string[];
  type?: SessionType;
  reason?: string;
  account?: string;
}

function logOptions(): Option[] {
  return [
    new Option("--since <duration>", "the period up to now, or a moment as for --from (default: 24h)")
      .argParser(parseSince)
      .conflicts("from"),
    ...periodOptions(),
    tlcOption("only sessions that held these TLCs"),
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
    ctx.out.list(await findLogs(ctx, flags, periodOf(flags)), logView),
  );

  const get = command("get", {
    summary: "Show a session's log, with its history as a timeline",
    examples: ["tlex logs get <session>"],
  })
    .argument("[session]", "its token, or the start of one from the last week")
    .action(async (typed) => {
      const log = typed === undefined ? await pickLog(ctx) : await getLog(ctx, typed);
      await ctx.out.item(log, logView);
      if (ctx.out.format !== "table") return;
      await ctx.out.write("\n");
      await ctx.out.table(timeline(log), timelineColumns);
    });

  const summaryText = {
    summary: "Show who keeps dropping, and why",
    details: "Sessions, time connected within the period, and end reasons. Those that ended most often come first.",
    examples: ["tlex logs summary --since 7d --type tlc", "tlex logs summary --by account"],
  };
  const summary = withOptions<LogFlags>(command("summary", summaryText), logOptions())
    .addOption(new Option("--by <key>", "a row for each").choices(["tlc", "account"] as const).default("tlc" as const))
    .action(async ({ by, ...flags }) => {
      const period = periodOf(flags);
      const rows = summariseLogs(await findLogs(ctx, flags, period), by, [
        period.from,
        Math.min(period.until, Date.now()),
      ]);
      const isSelected = matcher({ tlcs: flags.tlc });
      await ctx.out.list(
        rows.filter(({ tlc }) => tlc === undefined || isSelected(tlc)),
        summaryView(by),
      );
    });

  return [list, get, summary];
}

function parseSince(text: string): (until: number) => number {
  if (isDuration(text)) {
    const length = parseDuration(text);
    return (until) => until - length;
  }
  const moment = parseTime(text);
  return () => moment;
}

function periodOf({ since = (end) => end - DAY_MS, from, until = Date.now() }: LogFlags): Required<PeriodFlags> {
  return checkPeriod({ from: from ?? Math.max(0, since(until)), until });
}

async function findLogs(ctx: TlexContext, flags: LogFlags, period: Required<PeriodFlags>): Promise<SessionLog[]> {
  const { tlc, type, reason, account } = flags;
  const isSelected = matcher({ tlcs: tlc });
  const isWanted = (log: SessionLog): boolean =>
    (!tlc || loggedTlcs(log).some(isSelected)) &&
    (!type || log.type === type) &&
    (!account || log.account === account) &&
    (!reason ||
      String(log.endReason ?? "")
        .toLowerCase()
        .includes(reason.toLowerCase()));
  const logs = await (await ctx.api()).logs.list(period);
  return logs.filter(isWanted).sort((a, b) => Date.parse(a.created ?? "") - Date.parse(b.created ?? ""));
}

function recentLogs(ctx: TlexContext): Promise<SessionLog[]> {
  return findLogs(ctx, {}, periodOf({ from: Date.now() - RECENT_MS }));
}

function pickLog(ctx: TlexContext): Promise<SessionLog> {
  const label = (log: SessionLog): string =>
    [
      formatLocalTime(Date.parse(log.created ?? "") || 0),
      log.type,
      listSome(loggedTlcs(log), 2),
      log.token.slice(0, 9),
    ].join("  ");
  return ctx.prompt.pick(which("session", "token", "logs"), async () =>
    (await recentLogs(ctx)).reverse().map((log) => ({ label: label(log), value: log })),
  );
}

/** A narrow terminal lists only the start of each token, so that start must do. */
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
