import { describe, expect, test } from "vitest";
import { Timeline } from "../../src/analysis/timeline/timeline.js";
import { play } from "./crossing.js";
import { at, check, gap, RED, srem, ssem } from "./support.js";

const asks = (time, fields = {}) => srem(time, { inbound: { lane: 1 }, arrival: time + 10, ...fields });
const cancels = (time, fields = {}) => srem(time, { type: "priorityCancellation", ...fields });
const timeOf = (item) => item.received ?? Date.parse(item.time);
const together = (rows, ...items) => [...play(rows), ...items.flat()].sort((a, b) => timeOf(a) - timeOf(b));
const red = "R".repeat(40);
const green = "G".repeat(40);

describe("priority-not-served", () => {
  const judge = (...args) => check(together(...args), { rules: ["priority-not-served"] });
  const granted = [asks(2), ssem(2.2)];

  test("finds a granted request that never got green", () => {
    expect(judge([red, green], granted, cancels(30))).toMatchObject([
      { severity: "warning", evidence: { worstMs: 27_800 }, details: { groups: ["01"] } },
    ]);
  });

  test.each([
    ["it got green", [`${"R".repeat(25)}${"G".repeat(15)}`, red], granted, cancels(30)],
    ["it was cancelled early", [red, green], granted, cancels(11)],
    ["it was cancelled before its arrival", [red, green], asks(2, { arrival: 35 }), ssem(2.2), cancels(30)],
    ["it still waited when we stopped", [red, green], granted],
    ["we were away", [red, green], granted, gap(8.5, 8.9), cancels(30)],
    ["its group is not known", [red, green], asks(2, { inbound: { lane: 99 } }), ssem(2.2), cancels(30)],
    ["an ambulance got all-red", [red, red], asks(2, { role: "emergency" }), ssem(2.2), cancels(30)],
  ])("passes when %s", (_, ...args) => {
    expect(judge(...args)).toEqual([]);
  });

  test("finds a role that is always refused, from five requests on", () => {
    const answered = (...statuses) =>
      statuses.flatMap((status, vehicle) => [asks(vehicle + 1, { vehicle }), ssem(vehicle + 1.2, { vehicle, status })]);
    const refusals = (count) => Array(count).fill("rejected");
    expect(judge([green, red], answered(...refusals(7)))).toMatchObject([
      { message: "All 7 requests of role publicTransport were refused" },
    ]);
    expect(judge([green, red], answered(...refusals(4)))).toEqual([]);
    expect(judge([green, red], answered(...refusals(7), "granted"))).toEqual([]);
  });
});

test("a request's story has its group, its green, and the state at an arrival that lies after its end", () => {
  const ended = [];
  const timeline = new Timeline({ observe: () => ({ onRequestEnd: (request) => ended.push(request) }) });
  const rows = [`RRRRRRGGGGGAAA${"R".repeat(26)}`, red];
  for (const item of together(rows, asks(2, { arrival: 25 }), ssem(2.5), cancels(9.5))) timeline.add(item);
  expect(ended).toMatchObject([
    {
      signalGroups: [1],
      answer: { status: "granted", afterMs: 500 },
      greenAt: at(6.01),
      endedAt: at(9.51),
      stateOnArrival: RED,
    },
  ]);
});
