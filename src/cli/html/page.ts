import type { Analysis } from "../../analysis/analysis.js";
import { RULES } from "../../analysis/rules/index.js";
import { formatDuration } from "../../kit/values/duration.js";
import { formatCount, plural } from "../../kit/values/text.js";
import { isoTime } from "../../records/event.js";
import { REPORT_START } from "../check/file.js";
import { describeRun, describeTally, type Verdict } from "../check/verdict.js";
import { formatMeasure } from "../check/wording.js";
import { html, type Markup } from "./markup.js";
import { PLAN_STYLE } from "./plan.js";
import { badge, tlcSection } from "./section.js";
import { STYLE } from "./style.js";

/** Beyond this the healthiest TLCs go without drawings, so that the page can still be mailed. */
const DRAWING_BUDGET = 7 * 2 ** 20;
const MOST_UNFOLDED = 12;

/** The check as one page that loads nothing and runs nothing. `verdicts` are worst first. */
export function renderReport(analysis: Analysis, verdicts: readonly Verdict[]): string {
  const { span = { from: 0, until: 0 }, limits } = analysis;
  let budget = DRAWING_BUDGET;
  let undrawn = 0;
  const sections = verdicts.map((verdict, index) => {
    const isOpen = index < MOST_UNFOLDED && (verdict.findings.length > 0 || verdicts.length <= MOST_UNFOLDED);
    const options = { anchor: anchorOf(index), span, limits, isOpen };
    const drawn = budget > 0 ? tlcSection(verdict, { ...options, isDrawn: true }) : undefined;
    budget -= drawn?.text.length ?? 0;
    if (drawn && budget > 0) return drawn;
    undrawn++;
    return tlcSection(verdict, { ...options, isDrawn: false });
  });
  const period = `${formatUtc(isoTime(span.from))} to ${formatUtc(isoTime(span.until))} UTC`;

  const page = html`<html lang="en">
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>Intersection check, ${period}</title>
    ${STYLE}${PLAN_STYLE}
    <header>
      <h1>Intersection check</h1>
      <p>${describeRun(analysis)}, from ${period}</p>
      ${describeTally(verdicts).map(([status, text]) => badge(status, text))}
    </header>
    <h2>Findings</h2>
    ${findingTable(verdicts, isoTime(span.from).slice(0, 10) === isoTime(span.until).slice(0, 10))}
    <h2>Controllers</h2>
    <p class="note">
      ${[
        "Worst first. Phase diagrams show the last three minutes heard: green is thick, amber narrower, red a thin line. ",
        "Grey in a chart is time in which we were not listening. In a plan, dark lanes lead in and pale ones out. ",
        undrawn > 0 && `To keep this page small, the last ${plural(undrawn, "TLC")} have figures and no drawings.`,
      ]}
    </p>
    ${sections}
    ${footer(analysis)}
  </html>`;
  return `${REPORT_START}${page.text}\n`;
}

function findingTable(verdicts: readonly Verdict[], isOneDay: boolean): Markup {
  const when = (iso: string): string => formatUtc(iso).slice(isOneDay ? 11 : 0);
  const rows = verdicts.flatMap(({ findings }, index) =>
    findings.map(
      ({ tlc, severity, rule, message, first, last, count, worstMs }) => html`<tr>
        <td><a href="#${anchorOf(index)}">${tlc}</a>
        <td>${badge(severity, rule)}
        <td class="text">${message}
        <td class="when">${when(first)}
        <td class="when">${when(last)}
        <td class="number">${formatCount(count)}
        <td class="number">${formatMeasure(worstMs ?? undefined)}`,
    ),
  );
  if (rows.length === 0) return html`<p class="card">No rule found anything.</p>`;
  return html`<div class="card"><table>
    <thead><tr><th>TLC<th>Rule<th>Finding<th>First<th>Last<th class="number">Times<th class="number">Worst
    <tbody>${rows}
  </table></div>`;
}

function footer({ limits, rules }: Analysis): Markup {
  const off = RULES.filter((rule) => !rules.includes(rule));
  const thresholds = [
    `silence ${formatDuration(limits.silence)}`,
    `95th percentile of latency ${formatDuration(limits.latency)}`,
    `clock offset ${formatDuration(limits.clockOffset)}`,
    `answer time ${formatDuration(limits.answerTime)}`,
    `prediction error ${formatDuration(limits.predictionError)}`,
  ];
  return html`<footer>
    <p>Limits: ${thresholds.join(", ")}. They are the settings of this check, not an official norm.</p>
    ${off.length > 0 && html`<p>Rules not applied: ${off.join(", ")}.</p>`}
    <p>Made with <code>tlex stream check</code>. All times are UTC.</p>
  </footer>`;
}

function anchorOf(index: number): string {
  return `tlc-${index + 1}`;
}

function formatUtc(iso: string): string {
  return iso.slice(0, 19).replace("T", " ");
}
