// The sandbox's intersections as other controllers would send them, and as other recorders would keep them.
import { describe, expect, test } from "vitest";
import { encodeMessage } from "../../src/its/message.js";
import { isRecord } from "../../src/records/batch.js";
import { check } from "../analysis/support.js";
import { recordOf } from "../records/support.js";
import { conditions, heard } from "../sandbox/street.js";

function copy(record, fields, payload = record.payload) {
  const { tlc, origin, published, sent, received, publisher } = record;
  return recordOf(payload, { tlc, origin, published, sent, received, publisher, ...fields });
}

/** Replaces each SPATEM with one for each intersection that `edit` returns. */
const spatems = (edit) => (items) =>
  items.flatMap((item) => {
    if (!isRecord(item) || !item.message?.spat) return item;
    const { header, spat } = item.message;
    return [edit(spat.intersections[0])]
      .flat()
      .map((each) => copy(item, {}, encodeMessage({ header, spat: { intersections: [each] } })));
  });
const records = (fields) => (items) => items.map((item) => (isRecord(item) ? copy(item, fields(item)) : item));

const HABITS = {
  "no minute": spatems((each) => ({ ...each, moy: undefined })),
  "stamps in whole seconds": spatems((each) => ({ ...each, timeStamp: each.timeStamp - (each.timeStamp % 1000) })),
  "half of the groups in each SPATEM": spatems((each) =>
    [0, 1].map((half) => ({ ...each, states: each.states.filter((_, index) => index % 2 === half) })),
  ),
  "each SPATEM twice": spatems((each) => [each, each]),
  "no events": (items) => items.filter(isRecord),
  "no envelope": records(({ resent }) => (resent ? {} : { published: null, sent: null, publisher: null })),
  "a line to us that delivers every 4 s": records(({ received }) => ({
    received: received - (received % 4000) + 4000,
  })),
};

function findings(habit, seed, seconds, options) {
  const items = [...heard({ ...conditions(seed, seconds), tlcs: ["NLZH0023"], seconds, ...options })];
  return check(HABITS[habit](items)).filter(({ rule, severity }) => rule !== "latency" || severity === "error");
}

describe.each(Object.keys(HABITS))("with %s", (habit) => {
  test.each([1, 2, 3, 5, 7])("a sound intersection gets no finding, with seed %i", (seed) => {
    const found = findings(habit, seed, seed % 2 ? 400 : 150, { hasGaps: seed !== 3 });
    expect(found.map(({ rule, message }) => `${rule}: ${message}`)).toEqual([]);
  });

  test.each(["conflicting-greens", "state-order", "broken-prediction", "timing-order", "no-state", "map-mismatch"])(
    "the defect %s gets its own rule and no other",
    (name) => {
      const found = findings(habit, 1, 120, { defects: [{ tlc: "NLZH0023", name }] });
      expect(found.map(({ rule }) => rule)).toEqual([name]);
    },
  );
});
