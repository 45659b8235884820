import { combine, type Evidence, occurrence } from "./evidence.js";
import { type Finding, found } from "./finding.js";
import type { Rule } from "./rules.js";
import type { SignalGroup } from "./signal-group.js";
import type { Tlc } from "./tlc.js";

/** A healthy TLC sends a SPATEM at least every second, so a shorter watch proves no absence. */
export const SHORTEST_WATCH_MS = 1500;

interface Circumstances {
  /** The present, for a TLC that is still being watched. */
  now: number | undefined;
  /** Whether any message was resent, which shows the start of a session even in a capture with no events. */
  sawResend: boolean;
}

const JUDGES: Record<Rule, (tlc: Tlc, circumstances: Circumstances) => Finding[]> = {
  silent(tlc, { now }) {
    const neverHeard = tlc.spatems === undefined;
    const evidence = tlc.silence.evidence(now) ?? (neverHeard && now === undefined ? wholeWatch(tlc) : undefined);
    return found(evidence, { rule: "silent", details: { neverHeard } });
  },

  "controller-fault": ({ faults, faultBits }) =>
    found(faults, { rule: "controller-fault", details: { bits: [...faultBits] } }),

  "broken-prediction"(tlc) {
    const groups = groupsOf(tlc).filter(({ early, late }) => early ?? late);
    const early = sum(groups.map((group) => group.early));
    const late = sum(groups.map((group) => group.late));
    const details = { groups: groups.map(({ name }) => name), early: early?.count ?? 0, late: late?.count ?? 0 };
    return found(combine(early, late), { rule: "broken-prediction", details });
  },

  clock: ({ clockErrors }) => found(clockErrors, { rule: "clock" }),

  latency({ latency }) {
    const details = latency.excess && latency.summary();
    return details ? found(latency.excess, { rule: "latency", details }) : [];
  },

  undecodable({ undecodable: { own, others } }) {
    const failed = own ?? others;
    if (!failed) return [];
    const details = { types: [...failed.types], reason: failed.reason };
    return found(failed.evidence, { rule: "undecodable", details }, own ? "error" : "warning");
  },

  "map-missing"({ counts, spatems, openings }, { sawResend }) {
    if (counts.MAPEM || !spatems || spatems.last - spatems.first < SHORTEST_WATCH_MS / 2) return [];
    const isCertain = openings.has("session") || (openings.has("unannounced") && sawResend);
    if (!isCertain && !openings.has("unannounced")) return [];
    return found(spatems, { rule: "map-missing" }, isCertain ? "error" : "warning");
  },

  "map-mismatch"({ topology }) {
    const disagreement = topology.disagreement();
    return disagreement ? found(disagreement.evidence, { rule: "map-mismatch", details: disagreement.mismatch }) : [];
  },

  "unanswered-request": ({ requests }, { now }) => found(requests.unanswered(now), { rule: "unanswered-request" }),

  "no-prediction"(tlc) {
    const groups = groupsOf(tlc).filter(({ untimed }) => untimed);
    const details = { groups: groups.map(({ name }) => name) };
    return found(sum(groups.map(({ untimed }) => untimed)), { rule: "no-prediction", details }, "warning");
  },
};

export function judge(tlc: Tlc, rules: readonly Rule[], circumstances: Circumstances): Finding[] {
  return rules.flatMap((rule) => JUDGES[rule](tlc, circumstances));
}

function wholeWatch({ watch }: Tlc): Evidence | undefined {
  const spans = watch.spans().filter(({ from, until }) => until - from >= SHORTEST_WATCH_MS);
  return sum(spans.map(({ from, until }) => occurrence(from, until - from, until)));
}

function groupsOf({ intersections }: Tlc): SignalGroup[] {
  const all: SignalGroup[] = [];
  for (const { groups } of intersections) all.push(...groups.values());
  return all;
}

function sum(all: readonly (Evidence | undefined)[]): Evidence | undefined {
  return all.reduce((total, each) => combine(total, each), undefined);
}
