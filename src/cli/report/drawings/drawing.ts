import { entry, type Row, type Sheet } from "../../../analysis/reports/sheet.js";
import { type Content, html, type Markup } from "../../html/markup.js";
import type { Scope } from "../look.js";

/** The pictures on one report's page. */
export interface Drawings {
  /** Rows whose tables follow those of the report itself, with a note on them. */
  appendix?: { sheet: Sheet; note: string };
  /** Goes at the top of the page. */
  overview?: Content;
  /** Goes with the table of these rows. */
  beside?(rows: readonly Row[]): Content;
}

export type Draw = (sheets: readonly Sheet[], scope: Scope) => Drawings;

export const DRAWING_STYLE = html`<style>
  th{text-transform:uppercase;font-size:12px}
  td[data-title]::before{text-transform:uppercase;font-size:11px}
  .remark{color:var(--brown)}
  .panel{margin:10px 0;padding:4px 16px 12px}
  .multiples{display:grid;grid-template-columns:repeat(auto-fit,minmax(min(100%,460px),1fr));gap:0 20px}
  .multiples.small{grid-template-columns:repeat(auto-fill,minmax(min(100%,280px),1fr))}
  .multiples svg{overflow:visible}
  figure .note{margin:0 0 4px}
  figcaption .badge{margin-left:8px}
  .up{fill:var(--green);opacity:.3}.down{fill:var(--red)}
  .wait{fill:var(--blue);opacity:.4}.pale{opacity:.18}
  .end-red{fill:var(--red)}.end-green{fill:var(--green)}
  .green-time{stroke:var(--green);stroke-width:3}
  @media screen and (max-width:700px){.panel{padding-inline:10px}}
</style>`;

/** What the colours of a drawing mean. Each entry is a class and its words. */
export function legend(entries: readonly (readonly [look: string, words: string])[]): Markup {
  const swatch = (look: string): Markup =>
    html`<svg width="22" height="12" aria-hidden="true">
      <path class="${look}" d="${look === "green-time" ? "M0 6h22" : "M0 0h22v12H0z"}"/>
    </svg>`;
  return html`<span class="legend">${entries.map(([look, words]) => html`<span>${swatch(look)}${words}</span>`)}</span>`;
}

export function panel(content: Content): Markup {
  return html`<div class="card panel">${content}</div>`;
}

/** The rows under each key, in their order. */
export function groupedBy<T>(rows: readonly T[], keyOf: (row: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const row of rows) entry(groups, keyOf(row), () => []).push(row);
  return groups;
}

/** A key made of these fields, which the rows of a table and those of its drawing share. */
export function keyOn(...fields: string[]): (row: Row) => string {
  return (row) => JSON.stringify(fields.map((field) => Reflect.get(row, field)));
}

/** The groups that belong with the rows of a table, in the table's order. */
export function matching<T>(
  groups: ReadonlyMap<string, T[]>,
  rows: readonly Row[],
  keyOf: (row: Row) => string,
): T[][] {
  return [...new Set(rows.map(keyOf))].map((key) => groups.get(key) ?? []).filter(({ length }) => length > 0);
}
