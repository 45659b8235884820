import type { ChalkInstance } from "chalk";
import type { Remaining } from "../../analysis/timeline/intersection.js";
import type { SignalGroup } from "../../analysis/timeline/signal-group.js";
import type { Tlc } from "../../analysis/timeline/tlc.js";
import { intersectionKey } from "../../its/signals.js";
import type { Stage } from "../../its/stages.js";
import { isPlausibleEnd } from "../../its/state-end.js";
import { textWidth } from "../../kit/output/width.js";
import { printable } from "../../kit/values/text.js";
import { inWords } from "../text/vocabulary.js";
import { type GroupStatus, statusOf } from "./group-status.js";
import { lampOf } from "./lamps.js";
import { cell, clamp, WIDE } from "./layout.js";
import { axisLine, phaseBar, type Timeline, timelineFor } from "./phase-bar.js";
import type { Frame } from "./view.js";

const TIME_WIDTH = 7;
const LEAST_BAR = 12;

const STAGE_WORDS: Record<Stage, string> = {
  noInformation: "no information",
  noDemand: "nobody waiting",
  demand: "demand",
  othersFirst: "others first",
  next: "next in turn",
  greenComing: "green coming",
  greenCertain: "green certain",
};
const STAGE_WIDTH = Math.max(...Object.values(STAGE_WORDS).map(({ length }) => length));

export interface Columns {
  name: number;
  state: number;
  /** Whether there is a column for the Dutch stages. */
  stage: boolean;
  /** A wide screen also has room for `confidence` and the time waited. */
  isWide: boolean;
  timeline: Timeline | undefined;
}

export function columnsFor({ groups, isStaged }: Tlc, { width, now, color }: Frame, zoom?: number): Columns {
  const histories = groups.map(({ phases }) => phases);
  const words = histories.flat().map(({ state }) => lampOf(state, color).word.length);
  const columns = {
    name: clamp(Math.max(...groups.map(({ name }) => textWidth(printable(name)))), 5, Math.floor(width / 6)),
    state: 2 + words.reduce((most, each) => Math.max(most, each), 6),
    stage: isStaged,
    isWide: width >= WIDE,
  };
  const barWidth = width - textWidth(headerRow({ ...columns, timeline: undefined }));
  const history = now - Math.min(now, ...histories.map((phases) => phases[0]?.from ?? now));
  return { ...columns, timeline: barWidth >= LEAST_BAR ? timelineFor(barWidth, now, history, zoom) : undefined };
}

export function headerRow({ name, state, stage, isWide, timeline }: Columns): string {
  return [
    `${"GROUP".padEnd(name)} ${"STATE".padEnd(state - 1)}`,
    `EARLIEST${"LIKELY".padStart(TIME_WIDTH)}${"LATEST".padStart(TIME_WIDTH)}`,
    isWide ? "  CONF" : "",
    stage ? `  ${"STAGE".padEnd(STAGE_WIDTH)}${isWide ? "WAITED".padStart(TIME_WIDTH) : ""}` : "",
    `  ${timeline ? axisLine(timeline) : ""}`,
  ].join("");
}

/** A row for each signal group, under the name of its intersection if the TLC has several. */
export function groupRows({ intersections }: Tlc, columns: Columns, frame: Frame): string[] {
  const { color } = frame;
  if (intersections.length === 0) return ["", color.dim("No signal states have come yet."), ""];
  return intersections.flatMap(({ id, name = "", revision, groups }) => {
    const rows = [...groups.values()].map((group) => groupRow(group, columns, frame));
    const label = `${color.bold(intersectionKey(id))}  ${printable(name)}  ${color.dim(`rev ${revision}`)}`;
    return intersections.length > 1 ? [label, ...rows] : rows;
  });
}

function groupRow(group: SignalGroup, columns: Columns, { color, now }: Frame): string {
  const status = statusOf(group, now);
  const { state, countdown, stage, reason, waitingMs, isImplausible } = status;
  const { word, ink } = lampOf(state, color);
  const stageWords = cell(stage ? STAGE_WORDS[stage] : "", STAGE_WIDTH);
  const waited = waitingMs === undefined ? "" : `${Math.floor(waitingMs / 1000)}s`;
  const note = [isImplausible && "implausible time", reason && inWords(reason)].filter(Boolean).join(", ");
  return [
    `${color.bold(cell(printable(group.name), columns.name))} `,
    countdown === "stale" ? color.dim(cell(`○ ${word}`, columns.state)) : ink(cell(`● ${word}`, columns.state)),
    timeCells(status, color),
    columns.isWide ? color.dim(String(group.state?.announcement?.confidence ?? "-").padStart(6)) : "",
    columns.stage ? `  ${waitingMs === undefined ? color.dim(stageWords) : stageWords}` : "",
    columns.stage && columns.isWide ? waited.padStart(TIME_WIDTH) : "",
    // A note is rare, so it covers the oldest part of the bar and takes no column of its own.
    note ? `  ${color.yellow(note)} ` : "  ",
    columns.timeline ? phaseBar(group.phases, status, columns.timeline, color, note ? note.length + 1 : 0) : "",
  ].join("");
}

function timeCells({ state, countdown, stage }: GroupStatus, color: ChalkInstance): string {
  const remark = (text: string): string => color.dim(cell(text, 3 * TIME_WIDTH, "right"));
  if (countdown === "stale") return remark("stale");
  const { earliest, likely, latest } = countdown;
  if ([earliest, likely, latest].every((left) => left === "unknown")) {
    return remark(stage === "noDemand" ? "" : "no timing");
  }
  const time = (left: Remaining): string => {
    const warning = typeof left === "number" && !isPlausibleEnd(state, left) ? "!" : "";
    return (formatRemaining(left) + warning).padStart(TIME_WIDTH);
  };
  return time(earliest) + lampOf(state, color).ink.bold(time(likely)) + time(latest);
}

/** Seconds, with tenths below ten. An end that passed under a second ago still shows as zero. */
function formatRemaining(left: Remaining): string {
  if (typeof left === "string") return left === "unknown" ? "?" : ">1h";
  if (left <= -1000) return "past";
  if (left < 9950) return `${(Math.max(0, left) / 1000).toFixed(1)}s`;
  return left < 999_500 ? `${Math.round(left / 1000)}s` : `${Math.floor(left / 60_000)}m`;
}
