import wrap from "wrap-ansi";
import type { Alert } from "../../analysis/alerts/alert.js";
import { JqFailure } from "../../kit/jq/failure.js";
import { csvLines } from "../../kit/output/csv.js";
import type { Output } from "../../kit/output/output.js";
import { formatJson } from "../../kit/values/json.js";
import { printable } from "../../kit/values/text.js";
import { formatLocalTime } from "../../kit/values/time.js";
import { subjectOf } from "./bundle.js";

const FIELDS = ["time", "alert", "tlc", "name", "rule", "severity", "message"] as const;

/**
 * Writes the header, if the format has one, and returns the function that prints alerts as they come. With
 * `onJqFailure`, an alert on which `--jq` fails is left out instead of ending the run.
 */
export async function alertPrinter(
  out: Output,
  onJqFailure?: (failure: Error) => void,
): Promise<(alerts: readonly Alert[]) => Promise<void>> {
  const jq = await out.streamFilter();
  const lineOf = (alert: Alert): string => {
    if (out.format === "table") return `${row(alert, out)}\n`;
    if (out.format === "csv") return csvLines([FIELDS.map((field) => alert[field])]);
    if (out.format === "quiet") return alert.alert === "opened" && alert.tlc ? `${printable(alert.tlc)}\n` : "";
    return `${formatJson(alert)}\n`;
  };
  if (out.format === "csv") await out.write(csvLines([FIELDS]));
  return (alerts) => {
    const text = alerts.map(lineOf).join("");
    try {
      return out.write(jq && text ? jq(text) : text);
    } catch (error) {
      if (!onJqFailure || !(error instanceof JqFailure)) throw error;
      onJqFailure(error);
      return out.write(error.output);
    }
  };
}

function row(alert: Alert, { color, width }: Output): string {
  const paint = alert.alert === "closed" ? color.green : alert.severity === "error" ? color.red : color.yellow;
  const state = paint(`${alert.alert} ${alert.severity.padEnd(7)}`);
  const words = printable(`${subjectOf(alert)}  ${alert.rule}: ${alert.message}`);
  const line = `${color.dim(formatLocalTime(Date.parse(alert.time)))}  ${state}  ${words}`;
  return Number.isFinite(width) ? wrap(line, width - 4, { hard: true }).replaceAll("\n", "\n    ") : line;
}
