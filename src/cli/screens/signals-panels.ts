import type { ChalkInstance } from "chalk";
import type { Analysis } from "../../analysis/analysis.js";
import { asksPriority, isRefusal, type PriorityRequest } from "../../analysis/timeline/request.js";
import type { Tlc } from "../../analysis/timeline/tlc.js";
import { STATUS_WORDS } from "../../analysis/words.js";
import { formatDuration } from "../../kit/values/duration.js";
import { printable } from "../../kit/values/text.js";
import { requestedGroups } from "../../map/access.js";
import { marked } from "../check/marks.js";
import { describeRequests } from "../check/wording.js";
import { inWords } from "../text/vocabulary.js";
import { findingLine, presentRate, presentVerdict } from "./health.js";
import { cell, heading, spread } from "./layout.js";
import type { Frame } from "./view.js";

/** The controller's status and its link, and what is wrong with it. */
export function controllerPanel(analysis: Analysis, tlc: Tlc, { width, height, color, now }: Frame): string[] {
  const bits = [...new Set(tlc.intersections.flatMap(({ status }) => status))];
  const faults = tlc.intersections.flatMap((each) => each.faults);
  const words = bits.map((bit) => (faults.includes(bit) ? color.redBright.bold : String)(STATUS_WORDS[bit]));
  const { status, findings } = presentVerdict(analysis, tlc, now);
  const rate = presentRate(tlc, now);
  const latency = tlc.latency.summary();
  const link = [
    rate !== undefined && `${rate.toFixed(1)} msg/s`,
    latency && `latency ${formatDuration(latency.median)}, p95 ${formatDuration(latency.p95)}`,
  ];
  const state = [status === "ok" && marked("ok", "healthy", color), words.join(", ") || color.dim("no status")];
  const lines = findings.map((finding) => findingLine(finding, color));
  const rest = (from: number): string =>
    findings
      .slice(from)
      .map(({ severity, rule }) => marked(severity, rule, color))
      .join("  ");
  return [
    heading(color.bold("Controller"), width, color),
    spread(state.filter(Boolean).join("  "), color.dim(link.filter(Boolean).join("  ")), width),
    ...abridge(lines, Math.max(1, Math.floor(height / 10)), rest),
  ];
}

/** The open requests, newest first, in at most `rows` lines beneath a heading. */
export function requestPanel(analysis: Analysis, tlc: Tlc, rows: number, frame: Frame): string[] {
  const { width, color, now } = frame;
  const { requests } = tlc;
  const lines = requests
    .current(now)
    .reverse()
    .sort((a, b) => Number(a.cancelledAt !== undefined) - Number(b.cancelledAt !== undefined))
    .map((request) => requestLine(request, tlc, analysis.limitsOf(tlc).answerTime, frame));
  return [
    heading(`${color.bold("Priority requests")}  ${color.dim(describeRequests(requests.summary()))}`, width, color),
    ...(rows > 1 ? abridge(lines, rows, (from) => color.dim(`and ${lines.length - from} more`)) : lines.slice(0, 1)),
  ];
}

function abridge(lines: string[], most: number, rest: (from: number) => string): string[] {
  return lines.length <= most ? lines : [...lines.slice(0, most - 1), rest(most - 1)];
}

function requestLine(request: PriorityRequest, tlc: Tlc, limit: number, { color, now }: Frame): string {
  const { kind, route, vehicle, askedAt, cancelledAt } = request;
  const who = printable(`${inWords(kind)} ${route ?? vehicle}`);
  const age = `${Math.max(0, Math.floor((now - askedAt) / 1000))}s ago`;
  const asked = `${cell(who, 22)} ${cell(wayIn(request, tlc), 14)}${cell(age, 8, "right")}   `;
  if (cancelledAt !== undefined)
    return color.dim(`${asked}  ${request.answer ? `${inWords(request.answer.status)}, ` : ""}ended`);
  return asked + describeAnswer(request, limit, now, color);
}

/** The signal group if the MAPEM leaves no doubt, and else the lane, connection or approach of the request. */
function wayIn({ asked, inbound }: PriorityRequest, tlc: Tlc): string {
  const [id, other] = requestedGroups(tlc.map, asked);
  const group = id !== undefined && other === undefined && tlc.intersection(asked.id)?.groups.get(id);
  return group ? `group ${printable(group.name)}` : inbound;
}

function describeAnswer(request: PriorityRequest, limit: number, now: number, color: ChalkInstance): string {
  const { answer, askedAt, unseenFrom } = request;
  const waiting = !answer && unseenFrom === undefined;
  const waited = waiting && asksPriority(request) ? now - askedAt : 0;
  if (waited > limit) return marked("error", `no answer for ${formatDuration(waited - (waited % 100))}`, color);
  if (!answer) return color.dim(waiting ? "… waiting" : "? answer not seen");
  const word = inWords(answer.status);
  const outcome =
    answer.status === "granted"
      ? marked("ok", word, color)
      : isRefusal(answer.status)
        ? marked("warning", word, color)
        : `… ${word}`;
  return `${outcome} ${color.dim(`in ${formatDuration(answer.afterMs)}`)}`;
}
