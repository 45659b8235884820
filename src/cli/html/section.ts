import type { Spread } from "../../analysis/histogram.js";
import type { Limits } from "../../analysis/rules/index.js";
import type { Tlc } from "../../analysis/timeline/tlc.js";
import type { Span } from "../../analysis/watch.js";
import { intersectionKey } from "../../its/signals.js";
import { formatDuration } from "../../kit/values/duration.js";
import { formatCount } from "../../kit/values/text.js";
import type { GroupRef } from "../../map/conflicts.js";
import { plainTlc } from "../check/document.js";
import { MARKS } from "../check/marks.js";
import type { Status, Verdict } from "../check/verdict.js";
import { describeRequests, formatMeasure } from "../check/wording.js";
import { latencyChart, rateChart } from "./charts.js";
import { html, type Markup } from "./markup.js";
import { phaseDiagram } from "./phases.js";
import { mapPlan } from "./plan.js";

interface SectionOptions {
  anchor: string;
  span: Span;
  limits: Limits;
  isOpen: boolean;
  isDrawn: boolean;
}

export function badge(status: Status, text: string): Markup {
  return html`<span class="badge ${status}">${MARKS[status]} ${text}</span>`;
}

/** One TLC: a line that unfolds to its findings, figures and drawings. */
export function tlcSection(verdict: Verdict, { anchor, span, limits, isOpen, isDrawn }: SectionOptions): Markup {
  const { tlc, status, findings } = verdict;
  const { spatemsPerSecond, latencyMs } = plainTlc(verdict, span.until);
  return html`<details id="${anchor}"${isOpen && html` open`}>
    <summary>
      <b>${tlc.id}</b><span>${tlc.name}</span>
      <span>${spatemsPerSecond?.toFixed(1) ?? "-"} SPATEM/s, p95 ${formatMeasure(latencyMs?.p95)}</span>
      ${badge(status, status)}
    </summary>
    ${findings.map(({ severity, rule, message }) => html`<p>${badge(severity, rule)} ${message}</p>`)}
    ${isDrawn && tlc.heardAt !== undefined && drawings(tlc, span, limits)}
    ${figures(tlc, span)}
  </details>`;
}

function drawings(tlc: Tlc, span: Span, limits: Limits): Markup {
  const { intersections, map } = tlc;
  const nameOf = ({ intersection, group }: GroupRef): string | undefined =>
    tlc.intersection(intersection.id)?.groups.get(group)?.name;
  const plan =
    map.intersections.length > 0 ? mapPlan(map, { nameOf }) : html`<p class="none">No MAPEM to draw them from.</p>`;
  return html`${intersections.map((each) => figure(`Signal groups of ${intersectionKey(each.id)}`, phaseDiagram(each)))}
    <div class="pair">
      <div>
        ${figure("Latency: mean and highest", latencyChart(tlc, span, limits.latency))}
        ${figure("Messages a second", rateChart(tlc, span))}
      </div>
      <div>${figure("Lanes", plan)}</div>
    </div>`;
}

function figure(caption: string, drawing: Markup): Markup {
  return html`<figure><figcaption>${caption}</figcaption>${drawing}</figure>`;
}

function figures(tlc: Tlc, span: Span): Markup {
  const latency = tlc.latency.summary();
  const legs = latency?.toExchange && [
    `${formatMeasure(latency.toExchange.p95)} to the exchange`,
    `${formatMeasure(latency.inExchange?.p95)} inside it`,
    `${formatMeasure(latency.toUs?.p95)} to us`,
  ];
  const requests = tlc.requests.summary();
  const counts = Object.entries(tlc.counts).map(([type, count]) => `${formatCount(count)} ${type}`);
  const rows = {
    Watched: `${formatDuration(tlc.watch.duration(span.until))}: ${counts.join(", ") || "no messages"}`,
    Latency: describeSpread(latency),
    "Its p95 by leg": legs?.join(", "),
    "likelyTime off by": describeSpread(tlc.likelyErrors.spread()),
    "Priority requests": requests.count > 0 && describeRequests(requests),
  };
  return html`<dl>${Object.entries(rows).map(([term, text]) => text && html`<dt>${term}<dd>${text}`)}</dl>`;
}

function describeSpread(spread: Spread | undefined): string | undefined {
  if (!spread) return undefined;
  const { median, p95, max } = spread;
  return `median ${formatDuration(median)}, p95 ${formatDuration(p95)}, highest ${formatDuration(max)}`;
}
