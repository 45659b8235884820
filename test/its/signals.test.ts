import { expect, it } from "vitest";
import type { MovementState } from "../../src/its/message.js";
import { aspectOf, changeReason, currentEvent, groupName, intersectionKey, statusBits } from "../../src/its/signals.js";

const group: MovementState = {
  signalGroup: 6,
  "state-time-speed": [{ eventState: "caution-Conflicting-Traffic" }, { eventState: "stop-And-Remain" }],
};

it("shows a group by its first event", () => {
  expect(aspectOf(currentEvent(group).eventState)).toEqual({ colour: "amber", flashing: true });
});

it("prefers a group's name to its number", () => {
  expect([groupName({ ...group, movementName: "25" }), groupName(group)]).toEqual(["25", "#6"]);
});

it("counts status bits from the left, and ignores the reserved ones", () => {
  expect(statusBits("0200")).toEqual(["trafficDependentOperation"]);
  expect(statusBits("8047")).toEqual(["manualControlIsEnabled", "off", "noValidSPATisAvailableAtThisTime"]);
});

it("keys an intersection on its region and id", () => {
  expect([{ region: 31542, id: 11 }, { region: 0, id: 11 }, { id: 11 }].map(intersectionKey)).toEqual([
    "31542/11",
    "0/11",
    "11",
  ]);
});

const NOON = Date.UTC(2026, 2, 2, 12);
const red = (timing?: object) => ({ eventState: "stop-And-Remain", timing });
const green = (timing?: object) => ({ eventState: "protected-Movement-Allowed", timing });

it.each([
  ["a green that starts later", [green({ startTime: 200, minEndTime: 300 }), red({ startTime: 35_900 })], "red"],
  ["the same, beside a red with no start", [green({ startTime: 200, minEndTime: 36_001 }), red()], "red"],
  ["only a green that starts later", [green({ startTime: 200, minEndTime: 300 })], "unknown"],
  ["a green that starts within the second", [green({ startTime: 9, minEndTime: 300 }), red()], "green"],
  ["a red that began 20 minutes ago", [red({ startTime: 24_000, minEndTime: 36_001 }), green()], "red"],
  ["a red that began 58 minutes ago and ends soon", [red({ startTime: 1200, minEndTime: 50 }), green()], "red"],
  ["only a red that began 58 minutes ago", [red({ startTime: 1200, minEndTime: 36_001 })], "red"],
])("finds the event that has started: %s", (_, events, colour) => {
  const { eventState } = currentEvent({ signalGroup: 1, "state-time-speed": events } as MovementState, NOON);
  expect(aspectOf(eventState).colour).toBe(colour);
});

it("reads the reason for a change, unless that is unknown", () => {
  const reasons = (["bridgeOpen", "unknown"] as const).map((stateChangeReason) =>
    changeReason({ eventState: "stop-And-Remain", regional: [{ regionId: 3, regExtValue: { stateChangeReason } }] }),
  );
  expect(reasons).toEqual(["bridgeOpen", undefined]);
});
