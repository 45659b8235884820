import type { Alert } from "../../analysis/alerts/alert.js";
import { listSome, plural } from "../../kit/values/text.js";

/** Alerts that are at most this far apart can share a bundle. */
export const TOGETHER_MS = 2000;
/**
 * The longest time that a bundle covers. A TLC that sends only on change may already have been quiet for 10 s, so the
 * silences of one outage can start that far apart.
 */
export const LONGEST_BUNDLE_MS = 15_000;
const LEAST_BUNDLED = 5;

/** The same alert for many TLCs. It has the fields of a single alert too, so that a script can treat it as one. */
export interface Bundle extends Alert {
  tlcs: string[];
  alerts: Alert[];
}

/** Replaces each run of five or more alerts of the same kind by a bundle, and keeps the order. */
export function bundled(alerts: readonly Alert[]): (Alert | Bundle)[] {
  const runs: Alert[][] = [];
  const latest = new Map<string, Alert[]>();
  const lastRunOf = new Map<string, Alert[]>();
  for (const alert of alerts) {
    const [kind, subject] = [`${alert.alert} ${alert.rule} ${alert.severity}`, `${alert.rule} ${alert.tlc}`];
    let run = latest.get(kind);
    // An alert may not join a run that comes before the previous alert for its TLC and rule.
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

/** Counts alerts, including those inside bundles. */
export function countOf(items: readonly (Alert | Bundle)[]): number {
  return items.reduce((sum, item) => sum + ("alerts" in item ? item.alerts.length : 1), 0);
}
