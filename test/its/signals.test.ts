import { expect, it } from "vitest";
import type { MovementState } from "../../src/its/message.js";
import { aspectOf, currentEvent, groupName, intersectionKey, statusBits } from "../../src/its/signals.js";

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
