import { describe, expect, it } from "vitest";
import { at, closed, connected, mapem, PLACE, record } from "../analysis/support.js";
import { following, rowsFor } from "./support.js";

const BUS = { role: "publicTransport", subrole: "requestSubRole1" };

function ask(seconds, { vehicle = 77, type = BUS, requestType = "priorityRequest", lane = 1, due, ...more } = {}) {
  const request = { id: PLACE, requestID: 5, requestType, inBoundLane: { lane } };
  const arrival = due && { minute: Math.floor((at(due) - Date.UTC(2026, 0)) / 60_000), second: at(due) % 60_000 };
  const requestor = { id: { stationID: vehicle }, type, routeName: "40", ...more };
  return record(seconds, 9, { srm: { second: 0, requests: [{ request, ...arrival }], requestor } });
}

const cancel = (seconds, fields) => ask(seconds, { requestType: "priorityCancellation", ...fields });

function answer(seconds, status, { vehicle = 77, rejectedReason } = {}) {
  const requester = { id: { stationID: vehicle }, request: 5, sequenceNumber: 1 };
  const regional = rejectedReason && [{ regionId: 3, regExtValue: { rejectedReason } }];
  const sigStatus = [{ requester, inboundOn: { lane: 1 }, status, regional }];
  return record(seconds, 10, { ssm: { second: 0, status: [{ sequenceNumber: 1, id: PLACE, sigStatus }] } });
}

/** Group 01 is green from 20 to 30 s, in a watch of a minute. */
function requests(records, options, signals = following("R20 G10 A3 R27")) {
  const inOrder = [...signals, ...records].sort((a, b) => a.received - b.received);
  return rowsFor("priority", [connected(0), mapem(0), ...inOrder, closed(60)], options);
}

describe("the priority report", () => {
  const served = [
    ask(5, { due: 22, transitSchedule: -9 }),
    answer(5.2, "processing"),
    answer(12, "granted"),
    cancel(24),
  ];

  it("tells a request's story, and names its vehicle only when asked", () => {
    expect(requests(served)).toMatchObject([
      {
        ...{ time: at(5.01), role: "publicTransport", vehicleKind: "bus", line: "40", group: "01" },
        ...{ outcome: "granted", answerMs: 200, timeToGreenMs: 15_000, greenOnArrival: true },
        ...{ scheduleMs: -90_000, arrivalErrorMs: 2000, remark: null, vehicle: null },
      },
    ]);
    expect(requests(served, { vehicles: true })[0].vehicle).toBe("77");
  });

  it.each([
    ["made during green", [ask(22), answer(22.1, "granted")], { timeToGreenMs: 0, greenOnArrival: null }],
    [
      "whose green ended before it arrived",
      [ask(28, { due: 40 }), answer(28.1, "granted"), cancel(45)],
      { timeToGreenMs: 0, greenOnArrival: false, remark: /was green, but no longer/ },
    ],
    [
      "granted and then refused",
      [ask(35, { due: 45 }), answer(36, "granted"), answer(40, "maxPresence"), cancel(50)],
      { outcome: "granted", timeToGreenMs: null, greenOnArrival: false, remark: /withdrew.*not green in the 15s/ },
    ],
    [
      "refused with a reason",
      [ask(5), answer(6, "rejected", { rejectedReason: "maxWaitingTimeExceeded" })],
      { outcome: "rejected", rejectedReason: "maxWaitingTimeExceeded", remark: /waited too long/ },
    ],
    [
      "refused for an ambulance",
      [
        ...[ask(2, { vehicle: 1, type: { role: "emergency" } }), answer(3, "granted", { vehicle: 1 })],
        ...[ask(5), answer(6, "rejected"), cancel(20, { vehicle: 1 })],
      ],
      { outcome: "rejected", remark: /Another vehicle \(emergency\) had priority/ },
    ],
    ["never answered", [ask(5), cancel(25)], { outcome: "unanswered", answerMs: null, scheduleMs: null }],
    ["for a lane that the map lacks", [ask(5, { lane: 9 }), cancel(25)], { group: null, remark: /lane 9.*MAPEM/ }],
    ["made as we stopped listening", [ask(59.5)], { outcome: null, remark: /may have missed/ }],
    [
      "made before we listened",
      [ask(1, { requestType: "priorityRequestUpdate" }), cancel(25)],
      { outcome: null, timeToGreenMs: null, remark: /before we listened/ },
    ],
  ])("explains one that was %s", (_, records, { remark, ...expected }) => {
    const row = requests(records).at(-1);
    expect(row).toMatchObject(expected);
    expect(row.remark ?? "").toMatch(remark ?? /^$/);
  });

  it("says so if the controller ran on fixed times", () => {
    const fixed = following("R60", { status: () => "0400" });
    expect(requests([ask(5), cancel(25)], {}, fixed)[0].remark).toBe("The controller reported fixed time.");
  });

  it("knows no outcome from a file that has no answers at all", () => {
    const lacking = ["SSEM"];
    expect(requests([ask(5)], { lacking })).toMatchObject([{ outcome: null }]);
    expect(requests([ask(5)], { lacking, summary: true })).toMatchObject([{ unanswered: 0, unknown: 1 }]);
  });

  const mixed = [
    ...served,
    ...[ask(30, { vehicle: 2, transitSchedule: 3 }), answer(30.4, "rejected", { vehicle: 2 })],
    ask(31, { vehicle: 3, routeName: "Lijn 400" }),
    ask(32, { vehicle: 4, type: { role: "ambulance" }, routeName: undefined }),
  ];

  it.each([
    [{ line: ["040"] }, 2],
    [{ line: ["400", "4"] }, 1],
    [{ role: ["bus"] }, 3],
    [{ role: ["public-transport"] }, 3],
    [{ role: ["Emergency"] }, 1],
    [{ role: ["tram"] }, 0],
  ])("selects by %j", (options, count) => {
    expect(requests(mixed, options)).toHaveLength(count);
  });

  it("sums up by role and line", () => {
    expect(requests(mixed, { summary: true })).toMatchObject([
      { role: "ambulance", line: null, requests: 1, unanswered: 1, answerMedianMs: null },
      { line: "40", requests: 2, granted: 1, rejected: 1, answerMedianMs: 300, scheduleMedianMs: -30_000 },
      { line: "400", unanswered: 1 },
    ]);
  });
});
