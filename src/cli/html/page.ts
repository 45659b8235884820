import type { Analysis } from "../../analysis/analysis.js";
import { LIMITS, type Limits, RULES } from "../../analysis/rules/index.js";
import { formatDuration } from "../../kit/values/duration.js";
import { formatCount, plural } from "../../kit/values/text.js";
import { REPORT_START } from "../check/file.js";
import { describeRun, describeTally, type Verdict } from "../check/verdict.js";
import { formatMeasure } from "../check/wording.js";
import type { Period } from "./axis.js";
import { badge, type Column, formatWithin, pageFrame, table } from "./frame.js";
import { html, type Markup } from "./markup.js";
import { PHASE_LEGEND } from "./phases.js";
import { PLAN_STYLE } from "./plan.js";
import { tlcSection } from "./section.js";

/** Beyond this many characters the healthiest TLCs go without drawings, so that the page can still be mailed. */
const DRAWING_BUDGET = 7 * 2 ** 20;
const MOST_UNFOLDED = 12;

const COLUMNS: readonly Column[] = [
  { title: "TLC" },
  { title: "Rule" },
  { title: "Finding", look: "text" },
  { title: "First", look: "when" },
  { title: "Last", look: "when" },
  { title: "Count", look: "number" },
  { title: "Worst", look: "number" },
];

/** The check as one page that loads nothing and runs nothing. `verdicts` are worst first. */
export function renderReport(analysis: Analysis, verdicts: readonly Verdict[]): string {
  const { span = { from: 0, until: 0 } } = analysis;
  let budget = DRAWING_BUDGET;
  let undrawn = 0;
  const sections = verdicts.map((verdict, index) => {
    const isOpen = index < MOST_UNFOLDED && (verdict.findings.length > 0 || verdicts.length <= MOST_UNFOLDED);
    const limits = analysis.limitsOf(verdict.tlc);
    const ownLimits = describeLimits(limits, analysis.limits).join("; ");
    const options = { anchor: anchorOf(index), span, limits, ownLimits, isOpen };
    const drawn = budget > 0 ? tlcSection(verdict, { ...options, isDrawn: true }) : undefined;
    budget -= drawn?.text.length ?? 0;
    if (drawn && budget > 0) return drawn;
    undrawn++;
    return tlcSection(verdict, { ...options, isDrawn: false });
  });
  const reading = [
    "Worst first. A blue frame in a phase diagram marks the example; for a broken prediction it runs between the announced and the real end. ",
    "A blank is time in which nothing was heard. ",
    "Grey in a chart is time in which the monitor was not listening. In a plan, dark lanes lead in and pale ones out. ",
    undrawn > 0 && `To keep this page small, the last ${plural(undrawn, "TLC")} have figures and no drawings.`,
  ];
  const page = pageFrame({
    title: "Intersection check",
    subject: describeRun(analysis),
    period: span,
    summary: describeTally(verdicts).map(([status, text]) => badge(status, text)),
    body: html`<h2>Findings</h2>
      ${findingTable(verdicts, span)}
      <h2>Controllers</h2>
      <p class="note">${reading}</p>
      ${PHASE_LEGEND}
      ${sections}`,
    notes: notes(analysis),
    command: "tlex stream check",
    style: PLAN_STYLE,
  });
  return `${REPORT_START}${page.text}\n`;
}

function findingTable(verdicts: readonly Verdict[], period: Period): Markup {
  const rows = verdicts.flatMap(({ tlc, sources }, index) =>
    sources.map(({ severity, rule, message, evidence }) => [
      html`<a href="#${anchorOf(index)}">${tlc.id}</a> <span class="name">${tlc.name}</span>`,
      html`<a href="#${anchorOf(index)}-${rule}">${badge(severity, rule)}</a>`,
      message,
      formatWithin(period, evidence.first),
      formatWithin(period, evidence.last),
      formatCount(evidence.count),
      evidence.worstMs !== undefined && formatMeasure(evidence.worstMs),
    ]),
  );
  if (rows.length > 0) return table(COLUMNS, rows);
  const isUnsure = verdicts.some(({ status }) => status === "unknown");
  return html`<p class="card">No rule found anything.${isUnsure && " A TLC that is marked unknown was not seen for long enough to judge."}</p>`;
}

function notes({ limits, rules }: Analysis): Markup {
  const off = RULES.filter((rule) => !rules.includes(rule));
  return html`<p>The findings are about what the messages say, not about the lamps in the street. Times are those at which the monitor received the messages.</p>
    <p>These limits are the settings of this check, not an official norm:</p>
    <ul>${describeLimits(limits).map((limit) => html`<li>${limit}`)}</ul>
    ${off.length > 0 && html`<p>Rules not applied: ${off.join(", ")}.</p>`}`;
}

/** The limits in words. With `usual`, it lists only those that differ from it. */
function describeLimits(limits: Limits, usual?: Limits): string[] {
  const shown = LIMITS.filter(([name]) => limits[name] !== usual?.[name]);
  return shown.map(([name, { text }]) => `${text}: ${formatDuration(limits[name])}`);
}

function anchorOf(index: number): string {
  return `tlc-${index + 1}`;
}
