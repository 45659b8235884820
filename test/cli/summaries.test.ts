import { Chalk } from "chalk";
import { describe, expect, it } from "vitest";
import { summariseMessage } from "../../src/cli/text/message-summary.js";
import { summariseSignals } from "../../src/cli/text/signal-summary.js";

const plain = new Chalk({ level: 0 });
// Ten seconds before the top of the hour.
const NOW = Date.UTC(2026, 0, 1, 0, 59, 50);
const position = { latitude: 520_968_200, longitude: 51_101_100 };

describe("the summary of a SPATEM", () => {
  const summary = (eventState, timing, { compact = false, status = "0000", movementName = "02" } = {}) => {
    const states = [{ movementName, signalGroup: 1, "state-time-speed": [{ eventState, timing }] }];
    const spat = { intersections: [{ id: { id: 1 }, status, moy: 59, timeStamp: 50_000, states }] };
    return summariseSignals({ spat }, NOW + 3_600_000, plain, compact);
  };

  it.each([
    ["stop-And-Remain", { minEndTime: 35_950, likelyTime: 50 }, "02 red 15s", "02:R15"],
    ["protected-Movement-Allowed", { minEndTime: 35_950 }, "02 green 5s+", "02:G5+"],
    ["protected-clearance", { minEndTime: 35_930, maxEndTime: 35_930 }, "02 amber 3s", "02:A3 "],
    ["stop-And-Remain", { minEndTime: 36_001, likelyTime: 35_880 }, "02 red 0s", "02:R0 "],
    ["stop-And-Remain", { minEndTime: 36_000 }, "02 red >1h", "02:R>1h"],
    ["protected-clearance", { minEndTime: 15_810 }, "02 amber (implausible end in 26m)", "02:A! "],
    ["stop-And-Remain", { minEndTime: 900, maxEndTime: 35_900 }, "02 red 100s+", "02:R100+"],
    ["caution-Conflicting-Traffic", undefined, "02 flashing amber", "02:A* "],
  ])("counts %s %j from the message's own time", (state, timing, words, cell) => {
    expect([summary(state, timing), summary(state, timing, { compact: true })]).toEqual([words, cell]);
  });

  it("shows a controller's fault, and a name as text", () => {
    expect(summary("dark", undefined, { status: "0080", movementName: "\x1b[2J" })).toBe(
      "\\u001b[2J dark (failure mode)",
    );
  });
});

describe("the summary of other messages", () => {
  const requestor = {
    id: { stationID: 7 },
    type: { role: "publicTransport", subrole: "requestSubRole1" },
    routeName: "22",
  };
  const request = { requestType: "priorityRequest", inBoundLane: { approach: 3 } };
  const answer = { requester: { id: { stationID: 7 }, role: "emergency" }, inboundOn: { lane: 4 }, status: "rejected" };
  const motion = { speed: { speedValue: 1389 }, heading: { headingValue: 905 } };

  it.each([
    [
      {
        srm: {
          timeStamp: 59,
          second: 50_000,
          requestor: { ...requestor, transitSchedule: -9 },
          requests: [{ request, minute: 60, second: 2000 }],
        },
      },
      "bus 7 of line 22 asks for priority on approach 3, due in 12s, 1m 30s late",
    ],
    [
      {
        ssm: {
          status: [
            { sigStatus: [{ ...answer, regional: [{ regExtValue: { rejectedReason: "maxWaitingTimeExceeded" } }] }] },
          ],
        },
      },
      "rejected for emergency 7 on lane 4, max waiting time exceeded",
    ],
    [
      {
        map: {
          intersections: [
            {
              id: { region: 1, id: 2 },
              revision: 5,
              laneSet: [{ connectsTo: [{ signalGroup: 1 }, { signalGroup: 1 }] }, {}],
            },
          ],
        },
      },
      "intersection 1/2: 2 lanes, 1 signal group, revision 5",
    ],
    [
      {
        header: { stationId: 9 },
        cam: {
          camParameters: {
            basicContainer: { stationType: 5, referencePosition: position },
            highFrequencyContainer: { basicVehicleContainerHighFrequency: motion },
          },
        },
      },
      "car 9 at 52.09682,5.11011, 50 km/h, heading 91°",
    ],
    [
      {
        denm: {
          management: { eventPosition: position, validityDuration: 600 },
          situation: { eventType: { causeCode: 3, subCauseCode: 1 } },
        },
      },
      "roadworks (3/1) at 52.09682,5.11011, valid for 10m",
    ],
    [
      { srm: { timeStamp: 59, second: 50_000, requestor, requests: [{ request, minute: 0, second: 0 }] } },
      "bus 7 of line 22 asks for priority on approach 3, implausible arrival time (59m 50s ago)",
    ],
    [
      {
        srm: {
          second: 0,
          requestor,
          requests: [10, 11].map((id) => ({ request: { ...request, id: { region: 5, id } } })),
        },
      },
      "bus 7 of line 22 asks for priority on approach 3 of intersection 5/10; asks for priority on approach 3 of intersection 5/11",
    ],
    [
      {
        ivi: {
          mandatory: { iviIdentificationNumber: 12, iviStatus: 1 },
          optional: [
            { glc: { referencePosition: position } },
            {
              giv: [
                {
                  applicableLanes: [1, 2],
                  roadSignCodes: [
                    {
                      code: {
                        iso14823: {
                          pictogramCode: {
                            serviceCategoryCode: { trafficSignPictogram: "regulatory" },
                            pictogramCategoryCode: { nature: 5, serialNumber: 57 },
                          },
                          attributes: [{ spe: { spm: 80, unit: 0 } }],
                        },
                      },
                    },
                  ],
                  extraText: [{ textContent: "Werk" }],
                },
                {
                  roadSignCodes: [
                    {
                      code: {
                        viennaConvention: { roadSignClass: 2, roadSignCode: 14, vcOption: 0, value: 50, unit: 0 },
                      },
                    },
                  ],
                },
              ],
            },
          ],
        },
      },
      'IVI 12 updated: regulatory sign 557 (max 80 km/h) on lane 1 and 2, "Werk", sign C14 (50 km/h), at 52.09682,5.11011',
    ],
  ])("is in an operator's terms (%#)", (message, expected) => {
    expect(summariseMessage(message, NOW)).toBe(expected);
  });
});
