// The sandbox's intersections as a monitor hears them under chance conditions, for testing the rules against them.
import { expect } from "vitest";
import { CLOSED_BY_US, isoTime } from "../../src/records/event.js";
import { Random } from "../../src/sandbox/random.js";
import { Simulation } from "../../src/sandbox/simulation/simulation.js";
import { check } from "../analysis/support.js";
import { recordOf } from "../records/support.js";

/** Moments at which time marks, minutes of the year or local clocks wrap. */
const EDGES = ["2026-03-02T09:00Z", "2026-03-29T01:00Z", "2027-01-01T00:00Z", "2029-01-01T00:00Z"].map(Date.parse);
const WARNINGS = ["no-prediction", "state-length", "no-state", "map-changed", "long-wait", "priority-not-served"];

/** What the seed decides: the intersections, how they send, and the hour. */
export function conditions(seed, seconds) {
  const random = new Random(seed, "conditions");
  const start = random.chance(0.5)
    ? random.pick(EDGES) - random.int(0, seconds * 1000)
    : Date.UTC(2026, 0) + random.int(0, 365 * 86_400) * 1000;
  return { random, seed, start, spat: seed % 2 ? "on-change" : "10hz" };
}

/** A session from which we are now and then away: it is cut, we stand still, or the recorder is restarted. */
export function* heard({ random, seconds, hasGaps, ...options }) {
  const { tlcs, start } = options;
  const simulation = new Simulation(options);
  const event = (time, name, fields) => ({ time: isoTime(time), event: name, tlcs, ...fields });
  const record = ({ tlc, origin, published, payload }, fields) =>
    recordOf(payload, { tlc, origin, published, sent: published + 1, received: published + 9, ...fields });
  const end = start + seconds * 1000;
  let now = start;
  const passes = (ms) => {
    now = Math.min(end, now + ms);
    return simulation.advance(now);
  };
  const connects = () => [
    event(now + 9, "connected"),
    ...tlcs
      .flatMap((tlc) => simulation.mapOf(tlc) ?? [])
      .map((map) => record(map, { publisher: "", sent: now, received: now + 9 })),
  ];

  yield event(start, "connected");
  while (now < end) {
    for (const each of passes(hasGaps ? random.int(1000, 90_000) : end)) yield record(each);
    if (now === end) break;
    const from = now + 9;
    const missed = [...passes(random.pick([300, 1500, 4000, 12_000, 45_000, 250_000]))];
    const kind = random.pick(["cut", "stall", "restart"]);
    if (kind === "stall") {
      yield event(from, "behind", { bufferedBytes: 0, stalledMs: now + 9 - from });
      for (const each of missed) yield record(each, { received: now + 9 });
    } else if (kind === "cut") {
      yield event(Math.min(now, from + random.int(0, 10_000)), "disconnected", { reason: "reset" });
      const [connected, ...maps] = connects();
      yield* [connected, event(now + 9, "gap", { from, until: now + 9, reason: "reset" }), ...maps];
    } else {
      yield event(from, "disconnected", { reason: CLOSED_BY_US });
      yield event(now + 9, "capture", { version: 1, tlcs: [] });
      yield* connects();
    }
  }
  yield event(end + 10, "disconnected", { reason: CLOSED_BY_US });
}

/** Three busy intersections and a quiet one get no finding at all, whatever we miss of them. */
export function expectSound(seed, seconds) {
  const tlcs = ["NLZH0023", "NLZH0024", "NLZH0025", "7919000a"];
  const findings = check(heard({ ...conditions(seed, seconds), tlcs, seconds, hasGaps: seed % 3 > 0 }));
  expect(findings.map(({ tlc, rule, message }) => `${tlc} ${rule}: ${message}`)).toEqual([]);
}

/** An intersection with one defect gets the rule of that name, and no other. */
export function expectDefect(name, seed, seconds = name === "long-wait" ? 240 : 60) {
  const options = { tlcs: ["7919000a"], defects: [{ tlc: "7919000a", name }], seconds, hasGaps: false };
  const findings = check(heard({ ...conditions(seed, seconds), ...options }));
  expect(
    findings.map(({ rule, severity }) => `${severity} ${rule}`),
    `seed ${seed}: ${findings.map(({ message }) => message).join("; ")}`,
  ).toEqual([`${WARNINGS.includes(name) ? "warning" : "error"} ${name}`]);
}
