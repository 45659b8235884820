import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  anchorTimeMark,
  intersectionTime,
  messageTime,
  toDSecond,
  toMinuteOfTheYear,
  toTimeMark,
} from "../../src/its/timing.js";
import { spatem } from "./support.js";

const utc = (text: string) => Date.parse(`${text}Z`);

describe("a message's own time", () => {
  it.each([
    [34560, 7753, "2018-01-25T00:00:09", "2018-01-25T00:00:07.753"],
    [525599, 59900, "2027-01-01T00:00:01", "2026-12-31T23:59:59.900"],
    [0, 100, "2026-12-31T23:59:58", "2027-01-01T00:00:00.100"],
    [527039, 0, "2029-01-01T00:00:00", "2028-12-31T23:59:00"],
    [0, 60500, "2026-01-01T00:00:00", "2026-01-01T00:01:00.500"],
  ])("is minute %i and %i ms, near %s", (moy, dSecond, reference, time) => {
    expect(messageTime(moy, dSecond, utc(reference))).toBe(utc(time));
  });

  it.each([
    [527040, 0],
    [0, 65535],
    [0, 61000],
    [undefined, 0],
    [0, undefined],
  ])("is unknown for %s and %s", (moy, dSecond) => {
    expect(messageTime(moy, dSecond, utc("2028-12-31T23:59:00"))).toBeUndefined();
  });

  it("takes the minute from the SPAT when the intersection has none", () => {
    const spat = { ...spatem().spat, timeStamp: 2 };
    const state = { ...spat.intersections[0], timeStamp: 500 };
    const reference = utc("2026-01-01T00:00:00");
    expect(intersectionTime(spat, state, reference)).toBe(utc("2026-01-01T00:02:00.500"));
    expect(intersectionTime(spat, { ...state, moy: 1 }, reference)).toBe(utc("2026-01-01T00:01:00.500"));
  });
});

describe("a TimeMark", () => {
  it.each([
    [9100, "08:15:04.120", "08:15:10"],
    [9041, "08:15:04.120", "08:15:04.100"],
    [50, "08:59:58", "09:00:05"],
    [35980, "09:00:01", "08:59:58"],
    [30000, "08:00:00", "08:50:00"],
    [0, "08:05:00", "08:00:00"],
    [0, "08:05:00.001", "09:00:00"],
  ])("of %i in a message of %s is %s", (mark, anchor, time) => {
    expect(anchorTimeMark(mark, utc(`2026-03-02T${anchor}`))).toEqual({ kind: "at", time: utc(`2026-03-02T${time}`) });
  });

  it("may give no time", () => {
    const kinds = [36_000, 36_001, undefined].map((mark) => anchorTimeMark(mark, 0).kind);
    expect(kinds).toEqual(["overAnHour", "unknown", "unknown"]);
  });

  it("is not made for a time that would be read as past", () => {
    expect(toTimeMark(58 * 60_000, 0)).toBe(36000);
  });
});

it("reads back the times that it writes", () => {
  const times = fc.bigInt(0n, BigInt(utc("2100-01-01T00:00:00"))).map(Number);
  const property = fc.property(times, fc.integer({ min: -60_000, max: 3_000_000 }), (now, ahead) => {
    expect(messageTime(toMinuteOfTheYear(now), toDSecond(now), now + ahead)).toBe(now);
    const time = Math.floor((now + ahead) / 100) * 100;
    expect(anchorTimeMark(toTimeMark(now + ahead, now), now)).toEqual({ kind: "at", time });
  });
  fc.assert(property, { seed: 19091 });
});
