import { describe, expect, it } from "vitest";
import { isRecord, timeOf } from "../../src/records/batch.js";
import { isoTime } from "../../src/records/event.js";
import { PayloadRecord } from "../../src/records/record.js";
import { carriedEvents, EventCarrier } from "../../src/stream/nats/carried-events.js";
import { Runs } from "../../src/stream/nats/runs.js";

const record = (tlc, second) => new PayloadRecord(tlc, 1, Buffer.of(0), 0, 1, second * 1000, null, null, null, null);
const event = (name, second, tlcs) => ({ time: isoTime(second * 1000), event: name, tlcs });
const told = (items) =>
  items.map((item) => `${timeOf(item) / 1000} ${isRecord(item) ? item.tlc : `${item.event} ${item.tlcs}`}`);

/** The runs `a` and `b`, with the TLCs A and B connected at 1 s. */
function two() {
  const runs = new Runs();
  runs.add("a", event("capture", 1, ["A"]));
  runs.add("b", event("capture", 1, ["B"]));
  expect(told(runs.take())).toEqual(["1 capture A", "1 capture A,B"]);
  return runs;
}

describe("forwarders that share a stream", () => {
  it("come out in order of time, although one delivers its backlog first", () => {
    const runs = two();
    for (const second of [2, 6, 10]) runs.add("a", record("A", second));
    expect(runs.take()).toEqual([]);
    for (const second of [3, 7, 11]) runs.add("b", record("B", second));
    expect(told(runs.take())).toEqual(["2 A", "3 B", "6 A", "7 B", "10 A"]);
    expect(told(runs.take({ isLast: true }))).toEqual(["11 B"]);
  });

  it("have the TLCs of one that stopped disconnected at its last message, with a gap when it returns", () => {
    const runs = two();
    runs.advance(11_000);
    runs.add("a", record("A", 4));
    expect(told(runs.take())).toEqual(["1 disconnected B", "4 A"]);
    runs.add("b", record("B", 4));
    expect(told(runs.take())).toEqual(["4 capture A,B", "4 gap B", "4 B"]);
  });

  it("do not lose a TLC that a later run took over from one that was killed", () => {
    const runs = new Runs();
    runs.add("old", event("capture", 1, ["A", "B"]));
    runs.add("new", event("capture", 900, ["A"]));
    expect(told(runs.takeContext(600_000)).at(-1)).toBe("1 disconnected B");
  });

  it("get a gap between two runs that have no events", () => {
    const runs = new Runs();
    runs.add("old", record("A", 1));
    runs.add("new", record("A", 20));
    expect(told(runs.take({ isLast: true }))).toEqual(["1 A", "1 disconnected A", "20 gap A", "20 A"]);
  });

  it("get a gap where their messages are missing from the stream", () => {
    const runs = new Runs();
    for (const item of [event("capture", 1, ["A"]), event("tick", 1), record("A", 2), record("A", 30)])
      runs.add("a", item);
    expect(runs.take().find((item) => item.event === "gap")).toMatchObject({ tlcs: ["A"], from: 2000, until: 30_000 });
  });
});

describe("without --events, the header of a record", () => {
  it("carries the events since the last record, and every 10 s who is connected", () => {
    const carrier = new EventCarrier({ live: true }, () => {});
    const lost = { ...event("disconnected", 3, ["B"]), reason: "caf\u00e9\r\n" };
    const items = [{ ...event("connected", 1, ["A", "B"]), session: "secret" }, record("A", 2), record("A", 3), lost];
    const headers = [...items, record("A", 4), record("A", 12)].map((item) => carrier.next(item));
    expect(headers.map((header) => told(carriedEvents(header)).join("; "))).toEqual([
      "",
      "1 capture ; 1 connected A,B",
      "",
      "",
      "3 disconnected B",
      "12 capture A",
    ]);
    expect(carriedEvents(headers[4])).toEqual([lost]);
    expect(headers.join()).not.toMatch(/secret|[^\t -~]/);
  });

  it("starts afresh when the events are too many for a header", () => {
    let overflows = 0;
    const carrier = new EventCarrier({ live: true }, () => overflows++);
    for (let count = 0; count < 2000; count++) carrier.next(event("connected", 1, ["A"]));
    expect([told(carriedEvents(carrier.next(record("A", 2)))), overflows]).toEqual([["2 capture A"], 1]);
  });
});
