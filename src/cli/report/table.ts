import wrap from "wrap-ansi";
import type { Sheet } from "../../analysis/reports/sheet.js";
import type { Output } from "../../kit/output/output.js";
import { renderTable } from "../../kit/output/table.js";
import { printable } from "../../kit/values/text.js";
import { describePeriod, type Scope, sectionsOf } from "./look.js";
import { lookOf } from "./looks.js";

const PROSE_WIDTH = 80;

/** A report for a person: its title and period, a table under each heading, and what the columns mean. */
export async function printTables(out: Output, { shape, rows }: Sheet, scope: Scope): Promise<void> {
  if (rows.length === 0) return;
  const { color, width } = out;
  const look = lookOf(shape);
  const prose = (text: string, indent = ""): string =>
    wrap(printable(text), Math.min(width, PROSE_WIDTH) - indent.length, { hard: true }).replace(/^/gm, indent);
  await out.write(`${prose(`${look.title}, ${describePeriod(scope.period)}`)}\n`);
  for (const { heading, rows: own } of sectionsOf(look, rows, scope)) {
    const lines = renderTable(own, look.columns(own, scope), width, color).split("\n");
    const noted = lines.map((line, index) => {
      const row = own[index - 1];
      const note = row && look.note?.(row);
      return `${line.trimEnd()}${note ? `\n${color.dim(prose(note, "    "))}` : ""}`;
    });
    const remarks = look.remarks?.(own).map((text) => `${color.yellow(prose(text))}\n`) ?? [];
    await out.write(`\n${heading && `${color.bold.cyan(prose(heading))}\n`}${noted.join("\n")}${remarks.join("")}`);
  }
  const legend = [...look.legend(rows, scope), look.tip?.(rows)].flatMap((text) =>
    text ? `${color.dim(prose(text))}\n` : [],
  );
  if (legend.length > 0) await out.write(`\n${legend.join("")}`);
}
