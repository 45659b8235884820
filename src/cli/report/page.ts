import type { Report } from "../../analysis/reports/report.js";
import type { Row, Sheet } from "../../analysis/reports/sheet.js";
import { cellText } from "../../kit/values/json.js";
import { formatCount, plural } from "../../kit/values/text.js";
import { REPORT_START } from "../check/file.js";
import { type Column, pageFrame, table } from "../html/frame.js";
import { type Content, html, type Markup } from "../html/markup.js";
import { DRAWING_STYLE, type Draw, type Drawings } from "./drawings/drawing.js";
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
  const [sheet] = sheets as [Sheet];
  const { title, empty } = lookOf(sheet.shape);
  const { overview, beside, appendix } = DRAWINGS[name]?.(sheets, scope) ?? {};
  const budget = { left: BUDGET - html`${overview}`.text.length };
  const tlcs = new Set(sheets.flatMap(({ rows }) => rows.map(({ tlc }) => tlc)));
  const legends = [sheet, ...(appendix ? [appendix.sheet] : [])].flatMap(({ shape, rows }) =>
    lookOf(shape).legend(rows, scope),
  );
  const page = pageFrame({
    title,
    subject: `${tlcs.size > 0 ? plural(tlcs.size, "TLC") : "TLCs"} ${SOURCES[scope.source]}`,
    period: scope.period,
    body: [
      overview,
      sheet.rows.length === 0 && html`<p class="card">${empty}</p>`,
      sections(sheet, scope, budget, beside),
      appendix && [html`<p class="note">${appendix.note}</p>`, sections(appendix.sheet, scope, budget)],
    ],
    notes: [...new Set(legends)].map((text) => text && html`<p>${text}</p>`),
    style: DRAWING_STYLE,
    command: `tlex report ${name}`,
  });
  return `${REPORT_START}${page.text}\n`;
}

function sections(
  { shape, rows }: Sheet,
  scope: Scope,
  budget: { left: number },
  beside?: Drawings["beside"],
): Content {
  const look = lookOf(shape);
  const all = sectionsOf(look, rows, scope);
  const shown: Markup[] = [];
  for (const { heading, rows: own } of all) {
    if (budget.left <= 0) return [shown, leftOut(plural(all.length - shown.length, "more table"))];
    const section = html`${heading && html`<h2>${heading}</h2>`}
      ${look.remarks?.(own).map((text) => html`<p class="remark">${text}</p>`)}
      ${ordered(tableOf(look, own, scope), beside?.(own), own.length)}`;
    shown.push(section);
    budget.left -= section.text.length;
  }
  return shown;
}

/** A short table comes first. A long one is folded away below the drawing. */
function ordered(rowTable: Content, drawing: Content, rows: number): Content {
  if (!drawing || rows <= MOST_UNFOLDED) return [rowTable, drawing];
  return [drawing, html`<details><summary>The table, with ${plural(rows, "row")}</summary>${rowTable}</details>`];
}

function tableOf(look: Look, rows: readonly Row[], scope: Scope): Content {
  const columns = look.columns(rows, scope);
  const hasNotes = rows.some((row) => look.note?.(row));
  const titles = columns.map(({ header, align, narrow, style }, index): Column => {
    if (narrow === "below") return { title: header, look: "text" };
    // On a phone the first columns and the coloured ones speak for themselves, and the others carry their title.
    return { title: header, look: align ? "number" : index >= 2 && !style ? "when" : undefined };
  });
  const cells = (row: Row): string[] => [...columns.map(({ value }) => cellText(value(row))), look.note?.(row) ?? ""];
  return [
    table(hasNotes ? [...titles, { title: "remark", look: "text" }] : titles, rows.slice(0, MOST_ROWS).map(cells)),
    rows.length > MOST_ROWS && leftOut(`${formatCount(rows.length - MOST_ROWS)} more rows`),
  ];
}

function leftOut(what: string): Markup {
  return html`<p class="note">To keep this page small, it leaves out ${what}. The CSV has all rows.</p>`;
}
