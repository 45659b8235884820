import { appendFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { openArchive } from "../../src/archive/archive.js";
import { stemAt } from "../../src/archive/names.js";
import { captureAt } from "../../src/formats/capture/line.js";
import { isRecord, timeOf } from "../../src/records/batch.js";
import { CLOSED_BY_US, isoTime, RECORDER_STOPPED } from "../../src/records/event.js";
import { eventually, scratch } from "../support/cli.js";
import { member, members, START } from "../support/recording.js";
import { age, compactAll, namesIn } from "./support.js";

const [A, B] = ["NLZH0023", "NLZH0025"];

/** A recorder that writes half a second of messages each time that it is told to. */
function recorder(folder, tlcs) {
  const coming = members({ tlcs, durationMs: 60_000 });
  const self = {
    path: undefined,
    written: [],
    next({ rotates = !self.path } = {}) {
      const { time, items } = coming.next().value;
      if (rotates) items.unshift(captureAt(timeOf(items[0]), self.path ? tlcs : []));
      if (rotates) self.path = join(folder, `${stemAt(time, self.written.length)}.ndjson.gz`);
      self.written.push(...items.filter(isRecord));
      return member(items);
    },
    write(options) {
      const bytes = self.next(options);
      appendFileSync(self.path, bytes);
    },
  };
  return self;
}

async function follow(folder, request = {}) {
  const [stop, items, warnings] = [new AbortController(), [], []];
  const options = { signal: stop.signal, onDamage: (text) => warnings.push(text) };
  const { batches, trouble } = await openArchive([folder], { ...request, follow: true }, options);
  const done = (async () => {
    for await (const batch of batches) items.push(...batch);
  })();
  onTestFinished(() => Promise.all([stop.abort(), done]));
  return { items, warnings, trouble, done, records: () => items.filter(isRecord).map(mark) };
}

const mark = ({ tlc, type, received }) => `${tlc} ${type} ${received}`;

describe("following a folder", () => {
  it("starts with the last maps, and goes on across a half-written member, rotation and compaction", async () => {
    const folder = scratch();
    const writer = recorder(folder, [A, B]);
    for (const rotates of [true, false, true, false]) writer.write({ rotates });
    const maps = writer.written.filter(({ type }) => type === "MAPEM").map(mark);
    const past = writer.written.length;
    const reader = await follow(folder);
    await eventually(() => expect(reader.records()).toEqual(maps));
    const caughtUp = () =>
      eventually(() => expect(reader.records()).toEqual([...maps, ...writer.written.slice(past).map(mark)]));

    writer.write();
    const [first, second] = [writer.written.length, writer.next()];
    appendFileSync(writer.path, second.subarray(0, 100));
    await eventually(() => expect(reader.records()).toHaveLength(maps.length + first - past));
    appendFileSync(writer.path, second.subarray(100));
    await caughtUp();

    for (const rotates of [false, true, true]) writer.write({ rotates });
    await compactAll(folder, { open: writer.path });
    expect(namesIn(folder).map((name) => name.split(".")[1])).toEqual(["parquet", "parquet", "parquet", "ndjson"]);
    writer.write();
    await caughtUp();
    expect(reader.warnings.filter((text) => !text.includes("has stopped"))).toEqual([]);
  });

  it("waits for a recorder, and takes up another in a subfolder", async () => {
    const folder = scratch();
    const reader = await follow(folder);
    expect(reader.trouble()).toBe("no recorder yet");
    const [one, other] = [recorder(folder, [A]), recorder(join(folder, "2"), [B])];
    one.write();
    await eventually(() => expect(reader.records()).toEqual(one.written.map(mark)));
    mkdirSync(join(folder, "2"));
    other.write();
    await eventually(() => expect(reader.records()).toEqual([...one.written, ...other.written].map(mark)));
  });

  it("starts at a given time, and ends at one", async () => {
    const folder = scratch();
    const writer = recorder(folder, [A]);
    for (const rotates of [true, false, true, false, true]) writer.write({ rotates });
    const [from, until] = [START + 700, START + 2200];
    const reader = await follow(folder, { from, until });
    await reader.done;
    const expected = writer.written.filter(({ received }) => received >= from && received < until);
    expect(reader.records()).toEqual(expected.map(mark));
  });

  it("says that the recorder has stopped, and gives a gap when it goes on", async () => {
    const folder = scratch();
    const writer = recorder(folder, [A]);
    writer.write();
    age(writer.path);
    const stoppedAt = writer.written.at(-1).received;
    const reader = await follow(folder, { forAnalysis: true });
    const events = () => reader.items.filter(({ event }) => event && event !== "tick");
    await eventually(() =>
      expect(events()).toMatchObject([
        { event: "capture", tlcs: [A] },
        { event: "disconnected", tlcs: [A], reason: RECORDER_STOPPED },
      ]),
    );
    expect([reader.trouble(), reader.warnings]).toEqual(["recorder stopped", [expect.stringMatching(/has stopped/)]]);
    writer.next();
    writer.write();
    await eventually(() => expect(events().at(-1)).toMatchObject({ event: "gap", tlcs: [A] }));
    expect(stoppedAt - events().at(-1).from).toBeLessThanOrEqual(100);
    expect(reader.trouble()).toBeUndefined();
  });

  it("tells an analysis that a goodbye is the recorder's, and gives any other reader the line as it is", async () => {
    const folder = scratch();
    const writer = recorder(folder, [A]);
    writer.write();
    const bye = { time: isoTime(START + 600), event: "disconnected", tlcs: [A], reason: CLOSED_BY_US };
    appendFileSync(writer.path, member([bye]));
    for (const forAnalysis of [true, false]) {
      const { items } = await follow(folder, { from: START, forAnalysis });
      await eventually(() => expect(items.at(-1)).toEqual(forAnalysis ? { ...bye, reason: RECORDER_STOPPED } : bye));
    }
  });
});
