import wrap from "wrap-ansi";
import type { Analysis } from "../../analysis/analysis.js";
import type { Output } from "../../kit/output/output.js";
import type { Column } from "../../kit/output/table.js";
import { padTo } from "../../kit/output/width.js";
import { formatCount, printable } from "../../kit/values/text.js";
import { formatLocalTime } from "../../kit/values/time.js";
import { type PlainTlc, plainTlc } from "./document.js";
import type { PlainFinding } from "./finding.js";
import { marked, statusStyle } from "./marks.js";
import { describeRun, describeTally, type Verdict } from "./verdict.js";
import { formatMeasure, formatShare } from "./wording.js";

/** With more TLCs than this, the healthy ones are only counted. */
const MOST_LISTED = 25;
const RULE_WIDTH = 23;

const localTime = (iso: string): string => formatLocalTime(Date.parse(iso));

const findingColumns: Column<PlainFinding>[] = [
  { header: "tlc", value: ({ tlc }) => tlc },
  { header: "name", value: ({ name }) => name },
  { header: "severity", value: (row) => row.severity, style: (row, color) => statusStyle(row.severity, color) },
  { header: "rule", value: ({ rule }) => rule },
  { header: "first", value: ({ first }) => localTime(first) },
  { header: "last", value: ({ last }) => localTime(last) },
  { header: "finding", value: ({ message }) => message },
];

const figure = (header: string, value: Column<PlainTlc>["value"]): Column<PlainTlc> => ({
  header,
  value,
  align: "right",
  narrow: "drop",
});

const tlcColumns: Column<PlainTlc>[] = [
  { header: "tlc", value: ({ tlc }) => tlc, narrow: "never" },
  { header: "name", value: ({ name }) => name },
  { header: "status", value: (row) => row.status, style: (row, color) => statusStyle(row.status, color) },
  figure("spat/s", (row) => row.spatemsPerSecond?.toFixed(1)),
  figure("median", (row) => formatMeasure(row.latencyMs?.median)),
  figure("p95", (row) => formatMeasure(row.latencyMs?.p95)),
  figure("likely ±", (row) => formatMeasure(row.likelyTimeErrorMs?.median)),
  figure("requests", (row) => formatCount(row.requests.count)),
  figure("answer", (row) => formatMeasure(row.requests.answerMs?.median)),
  figure("granted", ({ requests: { grantedShare } }) => (grantedShare === undefined ? "" : formatShare(grantedShare))),
  { header: "streets", value: ({ streets }) => streets, narrow: "drop" },
];

/** The findings, each TLC's figures, and the sum of it all. */
export async function printCheck(out: Output, analysis: Analysis, verdicts: readonly Verdict[]): Promise<void> {
  const faulty = verdicts.filter(({ findings }) => findings.length > 0);
  if (out.isTerminal) {
    await out.write(faulty.map((verdict) => `${findingBlock(verdict, out)}\n\n`).join(""));
  } else if (faulty.length > 0) {
    await out.table(
      faulty.flatMap(({ findings }) => findings),
      findingColumns.filter(({ header }) => header !== "name" || faulty.some(hasName)),
    );
    await out.write("\n");
  }

  const listed = verdicts.length > MOST_LISTED ? verdicts.filter(({ status }) => status !== "ok") : verdicts;
  const isFilled: Record<string, boolean> = {
    name: listed.some(hasName),
    streets: listed.some(({ tlc }) => tlc.topology?.streets),
  };
  if (listed.length > 0) {
    await out.table(
      listed.map((verdict) => plainTlc(verdict, analysis.now ?? 0)),
      tlcColumns.filter(({ header }) => isFilled[header] ?? true),
    );
    await out.write("\n");
  }
  const counts = describeTally(verdicts).map(([status, text]) => marked(status, text, out.color));
  await out.write(`${describeRun(analysis)}: ${counts.join("  ")}\n`);
}

/** A name from a MAPEM is often only a number, so it does not earn a column. */
function hasName({ tlc }: Verdict): boolean {
  return (tlc.givenName ?? tlc.topology?.name) !== undefined;
}

/** On a terminal a table would cut the evidence off, so it is wrapped beneath its TLC instead. */
function findingBlock({ tlc, findings }: Verdict, { color, width }: Output): string {
  const lines = findings.map(({ rule, severity, message, first, last }) => {
    const text = wrap(printable(message), Math.max(20, width - RULE_WIDTH - 2), { hard: true });
    const body = [...text.split("\n"), color.dim(describePeriod(first, last))].join(`\n${" ".repeat(RULE_WIDTH + 2)}`);
    return `  ${padTo(marked(severity, rule, color), RULE_WIDTH)}${body}`;
  });
  const name = [tlc.name, tlc.topology?.streets].filter(Boolean).join("  ");
  return [`${color.bold(printable(tlc.id))}  ${color.dim(printable(name))}`.trimEnd(), ...lines].join("\n");
}

function describePeriod(first: string, last: string): string {
  const [from, until] = [localTime(first), localTime(last)];
  if (from === until) return from;
  return `${from} to ${until.slice(0, 10) === from.slice(0, 10) ? until.slice(11) : until}`;
}
