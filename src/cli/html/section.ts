import type { Spread } from "../../analysis/histogram.js";
import type { Limits } from "../../analysis/rules/index.js";
import type { Intersection } from "../../analysis/timeline/intersection.js";
import type { Tlc } from "../../analysis/timeline/tlc.js";
import type { Span } from "../../analysis/watch.js";
import { intersectionKey } from "../../its/signals.js";
import { formatDuration } from "../../kit/values/duration.js";
import { formatCount } from "../../kit/values/text.js";
import { plainTlc } from "../check/document.js";
import type { Verdict } from "../check/verdict.js";
import { describeRequests, formatMeasure } from "../check/wording.js";
import { latencyChart, rateChart } from "./charts.js";
import { findingSection, groupNames, mapToDraw } from "./finding.js";
import { badge, figure } from "./frame.js";
import { html, type Markup } from "./markup.js";
import { phaseDiagram } from "./phases.js";
import { mapPlan } from "./plan.js";

const LAST_PHASES_MS = 3 * 60_000;

interface SectionOptions {
  anchor: string;
  span: Span;
  limits: Limits;
  /** In words, the limits in which this TLC differs from the others. */
  ownLimits: string | undefined;
  isOpen: boolean;
  isDrawn: boolean;
}

/** One TLC: a line that unfolds to its findings, figures and drawings. */
export function tlcSection(
  verdict: Verdict,
  { anchor, span, limits, ownLimits, isOpen, isDrawn }: SectionOptions,
): Markup {
  const { tlc, status, sources } = verdict;
  const { spatemsPerSecond, latencyMs } = plainTlc(verdict, span.until);
  return html`<details id="${anchor}"${isOpen && html` open`}>
    <summary>
      <b>${tlc.id}</b><span>${[tlc.name, tlc.topology?.streets].filter(Boolean).join(", ")}</span>
      <span class="link">${spatemsPerSecond?.toFixed(1) ?? "-"} SPATEM/s, latency p95 ${formatMeasure(latencyMs?.p95)}</span>
      ${badge(status, status)}
    </summary>
    ${sources.map((each) => findingSection(tlc, each, { anchor: `${anchor}-${each.rule}`, period: span, isDrawn }))}
    ${figures(tlc, span, ownLimits)}
    ${isDrawn && tlc.heardAt !== undefined && drawings(tlc, span, limits)}
  </details>`;
}

function drawings(tlc: Tlc, span: Span, limits: Limits): Markup {
  const map = mapToDraw(tlc);
  const plan =
    map.intersections.length > 0
      ? mapPlan(map, { nameOf: groupNames(tlc) })
      : html`<p class="none">There is no MAPEM to draw them from.</p>`;
  return html`${tlc.intersections.map(lastPhases)}
    <div class="pair">
      <div>
        ${figure("Latency: mean and highest", latencyChart(tlc, span, limits.latency))}
        ${figure("Messages a second", rateChart(tlc, span))}
      </div>
      ${figure(map === tlc.map ? "Lanes" : "Lanes, by the topology file", plan)}
    </div>`;
}

function lastPhases({ id, groups }: Intersection): Markup {
  const rows = [...groups.values()].map(({ name, phases }) => ({ name, phases }));
  const until = Math.max(...[...groups.values()].map(({ heardAt }) => heardAt));
  const from = Math.max(until - LAST_PHASES_MS, Math.min(...rows.map(({ phases }) => phases[0]?.from ?? until)));
  return figure(`The signal groups of ${intersectionKey(id)}, as last heard`, phaseDiagram(rows, { from, until }));
}

function figures(tlc: Tlc, span: Span, own: string | undefined): Markup {
  const latency = tlc.latency.summary();
  const legs = latency?.toExchange && [
    `${formatMeasure(latency.toExchange.p95)} to the exchange`,
    `${formatMeasure(latency.inExchange?.p95)} inside it`,
    `${formatMeasure(latency.toUs?.p95)} to the monitor`,
  ];
  const requests = tlc.requests.summary();
  const counts = Object.entries(tlc.counts).map(([type, count]) => `${formatCount(count)} ${type}`);
  const rows = {
    Watched: `${formatDuration(tlc.watch.duration(span.until))}: ${counts.join(", ") || "no messages"}`,
    Latency: describeSpread(latency),
    "Latency p95 by leg": legs?.join(", "),
    "likelyTime off by": describeSpread(tlc.likelyErrors.spread()),
    "Own limits": own,
    "Priority requests": requests.count > 0 && describeRequests(requests),
  };
  return html`<dl>${Object.entries(rows).map(([term, text]) => text && html`<dt>${term}<dd>${text}`)}</dl>`;
}

function describeSpread(spread: Spread | undefined): string | undefined {
  if (!spread) return undefined;
  const { median, p95, max } = spread;
  return `median ${formatDuration(median)}, p95 ${formatDuration(p95)}, highest ${formatDuration(max)}`;
}
