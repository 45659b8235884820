import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { isRecord } from "../../src/records/batch.js";
import { capture, simulated } from "../analysis/support.js";
import { rowsFor } from "../reports/support.js";
import { run, scratch } from "../support/cli.js";
import { fileWith } from "../support/sandbox.js";

const sum = (rows, field) => rows.reduce((total, row) => total + (row[field] ?? 0), 0);

/** The lengths of each group's whole greens, counted from the decoded messages without the timeline. */
function countGreens(items) {
  const groups = new Map();
  for (const { message } of items.filter((item) => isRecord(item) && item.type === "SPATEM")) {
    const [{ moy, timeStamp, states }] = message.spat.intersections;
    const time = moy * 60_000 + timeStamp;
    for (const { signalGroup, "state-time-speed": events } of states) {
      const isGreen = events[0].eventState.endsWith("Allowed");
      const group = groups.get(signalGroup) ?? { isGreen, since: undefined, lengths: [] };
      groups.set(signalGroup, group);
      if (isGreen === group.isGreen) continue;
      if (!isGreen && group.since !== undefined) group.lengths.push(time - group.since);
      Object.assign(group, { isGreen, since: time });
    }
  }
  return groups;
}

it.each([1, 2, 3, 4, 5])("the reports agree with a plain count, and with themselves in bins (seed %i)", (seed) => {
  const items = [...simulated({ seconds: 2000, tlcs: ["NLZH0023"], spat: "on-change", seed })];

  const counted = countGreens(items);
  const rows = rowsFor("signals", items);
  expect(sum(rows, "greens")).toBeGreaterThan(100);
  for (const { signalGroup, greens, greenMedianMs } of rows) {
    const lengths = counted.get(signalGroup).lengths.toSorted((a, b) => a - b);
    const median = (lengths[(lengths.length - 1) >> 1] + lengths[lengths.length >> 1]) / 2;
    expect([greens, greenMedianMs]).toEqual([lengths.length, lengths.length > 0 ? Math.round(median) : null]);
  }

  const totals = {
    availability: ["watchedMs", "downMs"],
    signals: ["greens", "cycles", "waits", "seenMs"],
    predictions: ["states", "predicted", "released"],
    priority: ["requests", "granted", "rejected"],
  };
  for (const [name, fields] of Object.entries(totals)) {
    const [whole, binned] = [undefined, "15m"].map((by) => rowsFor(name, items, { by, summary: true }));
    expect(binned.length).toBeGreaterThan(whole.length);
    expect(fields.map((field) => sum(binned, field))).toEqual(fields.map((field) => sum(whole, field)));
  }
});

it.each(["availability", "signals", "predictions", "priority"])(
  "the report on %s fits 80 columns, and has a page on which a name stays text",
  async (name) => {
    const input = capture(simulated({ seconds: 240, tlcs: ["NLZH0023"], spat: "on-change" }));
    const [names, page] = [fileWith("tlc,name\nNLZH0023,<b>Markt\n", "names.csv"), join(scratch(), "page.html")];
    const { code, stdout } = await run(["report", name, "--input", input, "--names", names, "--html", page]);
    expect([code, stdout.split("\n").filter(({ length }) => length > 80)]).toEqual([0, []]);
    expect(stdout).toMatch(/NLZH0023 +<b>Markt/);
    const html = readFileSync(page, "utf8");
    expect(html).toMatch(/&#60;b&#62;Markt[\s\S]*<svg|<svg[\s\S]*&#60;b&#62;Markt/);
    expect(html).not.toMatch(/<b>Markt|<script|NaN|undefined|Infinity/);
  },
);
