import type { Report } from "../../analysis/reports/report.js";
import type { Row, Sheet } from "../../analysis/reports/sheet.js";
import { cellText } from "../../kit/values/json.js";
import { formatCount, plural } from "../../kit/values/text.js";
import { REPORT_START } from "../check/file.js";
import { type Column, pageFrame, table } from "../html/frame.js";
import { type Content, html, type Markup } from "../html/markup.js";
import { DRAWING_STYLE, type Draw } from "./drawings/drawing.js";
import { drawOutages } from "./drawings/outages.js";
import { drawPredictions } from "./drawings/predictions.js";
import { drawRequests } from "./drawings/requests.js";
import { drawSignals } from "./drawings/signals.js";
import { type Look, type Scope, sectionsOf } from "./look.js";
import { lookOf } from "./looks.js";

/** Beyond this, tables and drawings are left out, so that the page can still be mailed. */
const BUDGET = 7 * 2 ** 20;
const MOST_ROWS = 5000;
const MOST_UNFOLDED = 30;

const DRAWINGS: Readonly<Record<string, Draw>> = {
  availability: drawOutages,
  signals: drawSignals,
  predictions: drawPredictions,
  priority: drawRequests,
};

const SOURCES: Record<Scope["source"], string> = {
  logs: "in the exchange's session logs",
  captures: "in a recording",
  live: "watched live",
};

/** A report as one page that loads nothing and runs nothing: the same tables as in the terminal, with drawings. */
export function renderPage({ name }: Report, sheets: readonly Sheet[], scope: Scope): string {
  const [{ shape, rows }] = sheets as [Sheet];
  const look = lookOf(shape);
  const sections = sectionsOf(look, rows, scope);
  const { overview, beside } = DRAWINGS[name]?.(sheets, scope) ?? {};
  const shown = [html`${overview}`];
  let size = shown[0]?.text.length ?? 0;
  for (const { heading, rows: own } of sections) {
    if (size > BUDGET) break;
    const section = html`${heading && html`<h2>${heading}</h2>`}
      ${look.remarks?.(own).map((text) => html`<p class="remark">${text}</p>`)}
      ${ordered(tableOf(look, own, scope), beside?.(own), own.length)}`;
    shown.push(section);
    size += section.text.length;
  }
  const left = sections.length + 1 - shown.length;
  const page = pageFrame({
    title: look.title,
    subject: `${rows.length > 0 ? plural(new Set(rows.map(({ tlc }) => tlc)).size, "TLC") : "TLCs"} ${SOURCES[scope.source]}`,
    period: scope.period,
    body: [
      rows.length === 0 && html`<p class="card">${look.empty}</p>`,
      shown,
      left > 0 && leftOut(plural(left, "more table")),
    ],
    notes: look.legend(rows, scope).map((text) => text && html`<p>${text}</p>`),
    style: DRAWING_STYLE,
    command: `tlex report ${name}`,
  });
  return `${REPORT_START}${page.text}\n`;
}

/** A short table comes first. A long one is folded away below the drawing. */
function ordered(rowTable: Content, drawing: Content, rows: number): Content {
  if (!drawing || rows <= MOST_UNFOLDED) return [rowTable, drawing];
  return [drawing, html`<details><summary>The table, with ${plural(rows, "row")}</summary>${rowTable}</details>`];
}

function tableOf(look: Look, rows: readonly Row[], scope: Scope): Content {
  const columns = look.columns(rows, scope);
  const hasNotes = rows.some((row) => look.note?.(row));
  const titles = columns.map(({ header, align }): Column => ({ title: header, look: align && "number" }));
  const cells = (row: Row): string[] => [...columns.map(({ value }) => cellText(value(row))), look.note?.(row) ?? ""];
  return [
    table(hasNotes ? [...titles, { title: "remark", look: "text" }] : titles, rows.slice(0, MOST_ROWS).map(cells)),
    rows.length > MOST_ROWS && leftOut(`${formatCount(rows.length - MOST_ROWS)} more rows`),
  ];
}

function leftOut(what: string): Markup {
  return html`<p class="note">To keep this page small, it leaves out ${what}. The CSV has all rows.</p>`;
}
