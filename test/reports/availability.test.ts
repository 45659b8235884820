import { describe, expect, it } from "vitest";
import { Uptime } from "../../src/api/log-outages.js";
import { at, closed, connected, event, gap, group, session, spatems } from "../analysis/support.js";
import { rowsFor } from "./support.js";

const totals = (items, options) => rowsFor("availability", items, options);
const outages = (items) => rowsFor("availability", items, { outages: true });
const failing = { state: { status: "0080" } };

describe("availability from a stream", () => {
  it("counts a silence from the last SPATEM to the next", () => {
    const items = session(100, spatems(0, 20), spatems(45, 100));
    expect(totals(items)).toMatchObject([{ watchedMs: 100_100, downMs: 25_000, outages: 1, longestOutageMs: 25_000 }]);
    expect(totals(items)[0].availability).toBeCloseTo(0.75, 2);
    expect(outages(items)).toMatchObject([{ from: at(20.01), until: at(45.01), cause: "silent", isOngoing: false }]);
  });

  it("holds our own gap against nobody", () => {
    const lost = [event(25, "disconnected", { reason: "reset" }), connected(60), gap(20.01, 60)];
    const items = [connected(0), ...spatems(0, 20), ...lost, ...spatems(60, 80), closed(80.01)];
    expect(totals(items)).toMatchObject([{ watchedMs: 40_020, downMs: 0, availability: 1, outages: 0 }]);
  });

  it("makes one outage of a fault and the silence after it", () => {
    const items = session(100, spatems(0, 9), spatems(10, 20, failing), spatems(60, 100));
    expect(outages(items)).toMatchObject([
      { durationMs: 50_000, cause: "controller-fault", reason: "failure mode, no SPaT" },
    ]);
  });

  it("counts all groups unavailable as a fault, but not for a moment, and not in standby", () => {
    const blank = (status) => ({ state: { status, states: [group(1, "unavailable")] } });
    const during = (until, status) =>
      outages(session(60, spatems(0, 9), spatems(10, until, blank(status)), spatems(until + 1, 60)));
    expect(during(39, "0200")).toMatchObject([{ durationMs: 30_000, reason: "all signal groups unavailable" }]);
    expect([during(14, "0200"), during(39, "0100")]).toEqual([[], []]);
  });

  it("gives a TLC that never sends 0, unless the watch was too short or the file has no SPATEM at all", () => {
    const silent = [connected(0), closed(60)];
    expect(totals(silent)).toMatchObject([{ availability: 0, downMs: 60_000 }]);
    expect(outages(silent)).toMatchObject([{ isOngoing: true }]);
    const unknown = [{ watchedMs: 0, availability: null, downMs: null, outages: null, longestOutageMs: null }];
    expect(totals([connected(0), closed(5)])).toMatchObject(unknown);
    expect(totals(silent, { lacking: ["SPATEM"] })).toMatchObject(unknown);
  });

  it("splits an outage over bins, and knows nothing of a bin that was not watched", () => {
    const later = [connected(1900), ...spatems(1900, 1910), closed(1910.01)];
    expect(totals([...session(60, spatems(0, 20), spatems(45, 60)), ...later], { by: "15m" })).toMatchObject([
      { from: at(0), until: at(30), downMs: 9990, outages: 1 },
      { from: at(30), until: at(930), downMs: 15_010, outages: 1 },
      { watchedMs: 0, availability: null },
      { until: at(1910.01), availability: 1 },
    ]);
  });
});

describe("availability from the service's logs", () => {
  const iso = (seconds) => (seconds === null ? null : new Date(at(seconds)).toISOString());
  const log = (from, until, fields) => ({
    ...{ token: "t", type: "TLC", connected: iso(from), ended: iso(until), endReason: `ended at ${until}` },
    ...{ details: '{"tlcIdentifier":"A"}', ...fields },
  });
  const found = (...logs) => {
    const uptime = new Uptime();
    uptime.add(logs);
    return uptime
      .outages("A", { from: at(0), until: at(100) })
      .map(({ from, until, cause, reason }) => [(from - at(0)) / 1000, (until - at(0)) / 1000, cause, reason]);
  };

  it("is up while any session of its own is connected", () => {
    expect(found(log(-50, 30), log(10, 20), log(25, 40), log(70, null))).toEqual([
      [40, 70, "disconnected", "ended at 40"],
    ]);
  });

  it("takes no account of monitors, brokers and sessions that never connected", () => {
    expect(found(log(0, 100, { type: "Broker" }), log(0, 100, { type: "Monitor" }), log(null, 50))).toEqual([
      [0, 100, "never-connected", null],
    ]);
  });

  it("follows the TLC in and out of a session that holds several", () => {
    const change = (seconds, scope) => ({ timestamp: iso(seconds), scope, tlcIdentifier: "A" });
    const tlcScopeHistory = [change(10, "ADDED"), change(30, "REMOVED"), change(50, "ADDED")];
    expect(found(log(-5, 90, { tlcScopeHistory }))).toEqual([
      [0, 10, "disconnected", null],
      [30, 50, "disconnected", "Removed from its session"],
      [90, 100, "disconnected", "ended at 90"],
    ]);
  });
});
