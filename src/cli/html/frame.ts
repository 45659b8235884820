import { formatLocalTime } from "../../kit/values/time.js";
import { MARKS } from "../check/marks.js";
import type { Status } from "../check/verdict.js";
import type { Period } from "./axis.js";
import { type Content, html, type Markup } from "./markup.js";
import { STYLE } from "./style.js";

interface Page {
  title: string;
  /** What was looked at, such as "3 TLCs watched for 1m". The period follows it. */
  subject: string;
  period: Period;
  /** Badges beneath the title. */
  summary?: Content;
  body: Content;
  /** How the figures came about. */
  notes?: Content;
  /** The command that made the page. */
  command: string;
  /** A `<style>` element for what only this page has. */
  style?: Markup;
}

export interface Column {
  title: string;
  /** `text` wraps and takes the spare width; `number` aligns right; `when` is small. */
  look?: "text" | "number" | "when";
}

/** A page that loads nothing and runs nothing, so that it can be mailed. Its times are local, as in the terminal. */
export function pageFrame({ title, subject, period, summary, body, notes, command, style }: Page): Markup {
  const when = describePeriod(period);
  return html`<html lang="en">
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${title}, ${when}</title>
    ${STYLE}${style}
    <header>
      <h1>${title}</h1>
      <p>${subject}, from ${when} (${describeZone(period)})</p>
      ${summary}
    </header>
    ${body}
    <footer>${notes}<p>Made with <code>${command}</code>. All times are in ${describeZone(period)}.</p></footer>
  </html>`;
}

/** On a phone each row becomes a card, in which the figures carry their column's title. */
export function table(columns: readonly Column[], rows: readonly (readonly Content[])[]): Markup {
  const lookOf = ({ look }: Column): Content => look && html` class="${look}"`;
  const titleOf = ({ look, title }: Column): Content => look && look !== "text" && html` data-title="${title}"`;
  const cells = (row: readonly Content[]): Content =>
    columns.map((column, index) => html`<td${lookOf(column)}${titleOf(column)}>${row[index]}</td>`);
  return html`<div class="card"><table>
    <thead><tr>${columns.map((column) => html`<th${lookOf(column)}>${column.title}`)}
    <tbody>${rows.map((row) => html`<tr>${cells(row)}`)}
  </table></div>`;
}

export function badge(status: Status, text: string): Markup {
  return html`<span class="badge ${status}">${MARKS[status]} ${text}</span>`;
}

export function figure(caption: Content, drawing: Content): Markup {
  return html`<figure><figcaption>${caption}</figcaption>${drawing}</figure>`;
}

/** A time within the page's period: with its date only if that period spans several days. */
export function formatWithin({ from, until }: Period, time: number): string {
  const isOneDay = formatLocalTime(from).slice(0, 10) === formatLocalTime(until).slice(0, 10);
  return formatLocalTime(time).slice(isOneDay ? 11 : 0);
}

function describePeriod(period: Period): string {
  return `${formatLocalTime(period.from)} to ${formatWithin(period, period.until)}`;
}

/** "Europe/Amsterdam, UTC+01:00", so that a reader elsewhere can find the moment in a log. */
function describeZone({ from, until }: Period): string {
  const format = new Intl.DateTimeFormat("en", { timeZoneName: "longOffset" });
  const offsetAt = (time: number): string =>
    (format.formatToParts(time).find(({ type }) => type === "timeZoneName")?.value ?? "")
      .replace("GMT", "UTC")
      .replace("+00:00", "");
  const offsets = [...new Set([offsetAt(from), offsetAt(until)])].join(", then ");
  return [...new Set([format.resolvedOptions().timeZone, offsets])].filter(Boolean).join(", ");
}
