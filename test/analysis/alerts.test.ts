import { describe, expect, it } from "vitest";
import { Alerts } from "../../src/analysis/alerts/alerts.js";
import { Analysis, PRESENT } from "../../src/analysis/analysis.js";
import { at, closed, connected, event, gap, START, spatem, spatems } from "./support.js";

function watching(options = {}) {
  const analysis = new Analysis({ ...PRESENT, rules: ["silent", "controller-fault", "clock"] });
  return new Alerts(analysis, { forMs: 0, leastSeverity: "warning", ...options });
}

const brief = (alerts) =>
  alerts.map(
    ({ time, alert, tlc, rule }) => `${Math.floor((Date.parse(time) - START) / 1000)} ${alert} ${tlc} ${rule}`,
  );

function alertsOf(items, options) {
  const alerts = watching(options);
  for (const item of items) alerts.add(item);
  alerts.finish();
  return alerts.take();
}

const ticks = (from, until) =>
  Array.from({ length: (until - from) / 3 }, (_, index) => event(from + 3 * index, "tick"));
const FAULTY = { state: { status: "2000" } };

describe("a silence", () => {
  it("opens at its limit and closes with the next SPATEM", () => {
    const alerts = alertsOf([connected(0), ...spatems(0, 5), ...spatems(40, 45), closed(46)]);
    expect(brief(alerts)).toEqual(["15 opened A silent", "40 closed A silent"]);
    expect(alerts.map(({ message }) => message)).toEqual(["No SPATEM for 10s", "SPATEMs again, after 35s"]);
  });

  it("stays open across a reconnect of ours, and at the end", () => {
    const items = [connected(0), ...spatems(0, 5), ...ticks(6, 42), event(42, "disconnected", { reason: "reset" })];
    expect(brief(alertsOf([...items, gap(41.9, 42.1), connected(42.1), ...ticks(43, 70), closed(70)]))).toEqual([
      "15 opened A silent",
    ]);
  });

  it("waits for --for", () => {
    const items = [connected(0), ...spatems(0, 5), ...spatems(40, 45), ...spatems(120, 121), closed(122)];
    expect(brief(alertsOf(items, { forMs: 60_000 }))).toEqual(["115 opened A silent", "120 closed A silent"]);
  });

  it("that keeps coming back stays open until it has stayed away", () => {
    const sparse = Array.from({ length: 30 }, (_, index) => spatem(index * 12));
    expect(brief(alertsOf([connected(0), ...sparse, ...spatems(349, 700), closed(701)]))).toEqual([
      "10 opened A silent",
      "12 closed A silent",
      "22 opened A silent",
      "24 closed A silent",
      "34 opened A silent",
      "648 closed A silent",
    ]);
  });

  it("is not made of a connection that died unnoticed, which is an alert about us", () => {
    const dead = [
      connected(0),
      ...spatems(0, 5),
      ...ticks(6, 21),
      event(20, "disconnected", { reason: "no keep-alive" }),
    ];
    const alerts = alertsOf([...dead, gap(5.1, 50), connected(50), ...spatems(50, 60), closed(61)]);
    expect(brief(alerts)).toEqual(["7 opened null connection-lost", "50 closed null connection-lost"]);
  });

  it("opens live as soon as the connection shows life after the limit", () => {
    let alive = at(9);
    const alerts = watching({ aliveAt: () => alive });
    for (const item of [connected(0), spatem(0)]) alerts.add(item);
    alerts.check(at(13));
    expect(alerts.open()).toEqual([]);
    alive = at(14);
    alerts.check(at(14));
    expect(alerts.open()).toEqual([{ tlc: "A", rule: "silent", severity: "error" }]);
  });
});

describe("another finding", () => {
  it("makes one alert of a status that flickers", () => {
    const flickering = spatems(0, 60, (second) => (second >= 10 && second <= 30 && second % 2 === 0 ? FAULTY : {}));
    expect(brief(alertsOf([connected(0), ...flickering, closed(61)]))).toEqual([
      expect.stringMatching(/^1[01] opened A controller-fault/),
      expect.stringMatching(/^3[12] closed A controller-fault/),
    ]);
  });

  it("does not close while the TLC is silent, as nothing is known then", () => {
    const items = [connected(0), ...spatems(0, 5, (second) => ({ clock: second + 9 })), ...ticks(6, 606), closed(606)];
    expect(brief(alertsOf(items)).map((line) => line.replace(/^\d+ /, ""))).toEqual([
      "opened A clock",
      "opened A silent",
    ]);
  });

  it("must recur to outlast --for", () => {
    const once = spatems(0, 200, (second) => (second === 5 ? { clock: 14 } : {}));
    expect(alertsOf([connected(0), ...once, closed(201)], { forMs: 60_000 })).toEqual([]);
  });
});

it("a routine reconnect and a recorder that works make no alert, and one that stopped does", () => {
  const items = [connected(0), ...spatems(0, 5), event(5.2, "disconnected", { reason: "reconnect" })];
  expect(alertsOf([...items, gap(5.2, 5.3), connected(5.3), ...spatems(6, 20), closed(21)])).toEqual([]);
  expect(brief(alertsOf([connected(0), ...spatems(0, 5)], { trouble: () => "recorder stopped" }))).toEqual([
    "2 opened null connection-lost",
  ]);
});
