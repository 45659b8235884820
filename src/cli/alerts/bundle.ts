import type { Alert } from "../../analysis/alerts/alert.js";
import { listSome, plural } from "../../kit/values/text.js";

/** Alerts that are no further apart than this belong together. */
export const TOGETHER_MS = 2000;
/** Controllers that send on change may have been quiet for 10 s already, so their silences start that far apart. */
export const LONGEST_BUNDLE_MS = 15_000;
const LEAST_BUNDLED = 5;

/** Stands for many TLCs with the same alert. It has the fields of one alert, so that a script can treat it as one. */
export interface Bundle extends Alert {
  tlcs: string[];
  alerts: Alert[];
}

/** The alerts in order, with each five or more of one kind that came together replaced by a bundle. */
export function bundled(alerts: readonly Alert[]): (Alert | Bundle)[] {
  const runs: Alert[][] = [];
  const latest = new Map<string, Alert[]>();
  const lastRunOf = new Map<string, Alert[]>();
  for (const alert of alerts) {
    const [kind, subject] = [`${alert.alert} ${alert.rule} ${alert.severity}`, `${alert.rule} ${alert.tlc}`];
    let run = latest.get(kind);
    // An alert may not move ahead of the one that it follows up.
    const mustFollow = runs.lastIndexOf(lastRunOf.get(subject) ?? []);
    if (!run || alert.tlc === null || !continues(run, alert) || mustFollow >= runs.lastIndexOf(run)) {
      run = [];
      runs.push(run);
    }
    run.push(alert);
    latest.set(kind, run);
    lastRunOf.set(subject, run);
  }
  return runs.flatMap((run) => (run.length < LEAST_BUNDLED ? run : bundleOf(run)));
}

function continues(run: readonly Alert[], { time }: Alert): boolean {
  const since = (earlier: Alert | undefined): number => Date.parse(time) - Date.parse(earlier?.time ?? time);
  return since(run.at(-1)) <= TOGETHER_MS && since(run[0]) <= LONGEST_BUNDLE_MS;
}

function bundleOf(alerts: Alert[]): Bundle[] {
  const tlcs = alerts.flatMap(({ tlc }) => tlc ?? []);
  const message = `${plural(tlcs.length, "TLC")} at once: ${listSome(alerts.map(subjectOf), 8)}`;
  return alerts.slice(0, 1).map((first) => ({ ...first, tlc: null, name: null, message, tlcs, alerts }));
}

/** Whom an alert is about: a TLC with its name, or tlex itself. */
export function subjectOf({ tlc, name }: Alert): string {
  return tlc === null ? "tlex" : name === null ? tlc : `${tlc} ${name}`;
}

/** How many alerts a list stands for. */
export function countOf(items: readonly (Alert | Bundle)[]): number {
  return items.reduce((sum, item) => sum + ("alerts" in item ? item.alerts.length : 1), 0);
}
