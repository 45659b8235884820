import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Analysis } from "../../src/analysis/analysis.js";
import { verdictOn } from "../../src/cli/check/verdict.js";
import { encodeMessage } from "../../src/its/message.js";
import { isRecord } from "../../src/records/batch.js";
import { Simulation } from "../../src/sandbox/simulation/simulation.js";
import { recordOf } from "../records/support.js";
import { scratch } from "../support/cli.js";

/** Half a minute before the top of an hour. Times in these tests are seconds from here. */
export const START = Date.parse("2026-03-02T08:59:30Z");
export const at = (seconds) => START + Math.round(seconds * 1000);

export const RED = "stop-And-Remain";
export const GREEN = "protected-Movement-Allowed";
export const PLACE = { region: 7, id: 11 };

// Worked out here by plain arithmetic, so that the messages do not share the reading under test.
const minute = (seconds) => Math.floor((at(seconds) - Date.UTC(2026, 0)) / 60_000);
export const mark = (seconds) => (at(seconds) % 3_600_000) / 100;

export function event(seconds, name, fields = {}) {
  return { time: new Date(at(seconds)).toISOString(), event: name, tlcs: ["A"], ...fields };
}
export const connected = (seconds, fields) => event(seconds, "connected", fields);
export const closed = (seconds, fields) =>
  event(seconds, "disconnected", { reason: "closed by the client", ...fields });
export const gap = (from, until) => event(until, "gap", { from: at(from), until: at(until), reason: "reset" });

/** A record of TLC "A" that was published at this time. */
export function record(seconds, messageId, body, fields = {}) {
  const published = at(seconds);
  const payload = encodeMessage({ header: { protocolVersion: 2, messageId, stationId: 1 }, ...body });
  const journey = { origin: published - 20, published, sent: published + 2, received: published + 10 };
  return recordOf(fields.cut ? payload.subarray(0, 9) : payload, { tlc: "A", ...journey, ...fields });
}

export function group(signalGroup, eventState, timing, extra = {}) {
  return { movementName: `0${signalGroup}`, signalGroup, "state-time-speed": [{ eventState, timing, ...extra }] };
}

/** `clock` is the controller's own time, and `state` overrides fields of its intersection. */
export function spatem(seconds, { clock = seconds, state = {}, ...fields } = {}) {
  const intersection = {
    id: PLACE,
    revision: 1,
    status: "0200",
    moy: minute(clock),
    timeStamp: at(clock) % 60_000,
    states: [group(1, RED, { minEndTime: mark(Math.floor(clock) + 1) })],
    ...state,
  };
  return record(seconds, 4, { spat: { intersections: [intersection] } }, fields);
}

/** One SPATEM a second, both ends included. */
export function spatems(from, until, options = {}) {
  return Array.from({ length: until - from + 1 }, (_, index) =>
    spatem(from + index, typeof options === "function" ? options(from + index) : options),
  );
}

export function lane(laneID, signalGroup, nodeList) {
  const step = (x, y) => ({ delta: { "node-XY6": { x, y } } });
  return {
    laneID,
    laneAttributes: { directionalUse: "80", sharedWith: "0000", laneType: { vehicle: { value: "00", length: 8 } } },
    nodeList: nodeList ?? { nodes: [step(1000, 200), step(3000, 0)] },
    connectsTo: [{ connectingLane: { lane: laneID }, signalGroup }],
  };
}

/** By default as the exchange resends it: an hour old. */
export function mapem(
  seconds,
  geometry = {},
  fields = { publisher: "", origin: at(-3600), published: at(-3600) },
  layerID?,
) {
  const refPoint = { lat: 520_000_000, long: 45_000_000 };
  const intersection = { id: PLACE, revision: 1, refPoint, laneWidth: 300, laneSet: [lane(1, 1)], ...geometry };
  return record(seconds, 5, { map: { msgIssueRevision: 0, layerID, intersections: [intersection] } }, fields);
}

export function srem(seconds, { type = "priorityRequest", vehicle = 77, sequence = 1, id = PLACE, ...fields } = {}) {
  const request = { id, requestID: 5, requestType: type, inBoundLane: fields.inbound ?? { approach: 2 } };
  const arrival = fields.arrival && { minute: minute(fields.arrival), second: at(fields.arrival) % 60_000 };
  const requestor = {
    id: { stationID: vehicle },
    type: { role: fields.role ?? "publicTransport" },
    routeName: fields.route,
  };
  return record(
    seconds,
    9,
    { srm: { second: 0, sequenceNumber: sequence, requests: [{ request, ...arrival }], requestor } },
    fields,
  );
}

export function ssem(seconds, { status = "granted", vehicle = 77, ...fields } = {}) {
  const requester = vehicle === null ? undefined : { id: { stationID: vehicle }, request: 5, sequenceNumber: 1 };
  const sigStatus = [{ requester, inboundOn: { approach: 2 }, status }];
  return record(seconds, 10, { ssm: { second: 0, status: [{ sequenceNumber: 1, id: PLACE, sigStatus }] } }, fields);
}

/** A whole session around these records, which are put in order. */
export function session(until, ...records) {
  const inOrder = records.flat().sort((a, b) => a.received - b.received);
  return [connected(0), mapem(0), ...inOrder, closed(until + 0.1)];
}

/** What a monitor hears of the sandbox's simulation. */
export function* simulated({ seconds, start = START, ...options }) {
  const simulation = new Simulation({ start, ...options });
  const { tlcs } = options;
  yield connected((start - START) / 1000, { tlcs });
  for (const { tlc, origin, published, payload } of simulation.advance(start + seconds * 1000)) {
    yield recordOf(payload, { tlc, origin, published, sent: published + 1, received: published + 9 });
  }
  yield closed((start - START) / 1000 + seconds + 0.01, { tlcs });
}

export function fold(items, options) {
  const analysis = new Analysis(options);
  for (const item of items) analysis.add(item);
  return analysis;
}

export function findingsOf(analysis, expected) {
  analysis.finish(expected);
  return [...analysis.tlcs.values()].flatMap((tlc) => analysis.findings(tlc).map((each) => ({ tlc: tlc.id, ...each })));
}

export function statusesOf(analysis, expected?) {
  analysis.finish(expected);
  return Object.fromEntries([...analysis.tlcs].map(([id, tlc]) => [id, verdictOn(analysis, tlc).status]));
}

export const check = (items, options) => findingsOf(fold(items, options));
export const rulesOf = (items, options) => check(items, options).map(({ rule }) => rule);

/** Writes the items as a capture, and gives its path. */
export function capture(items) {
  const path = join(scratch(), "capture.ndjson");
  const plain = (item) => (isRecord(item) ? item.toPlain({ raw: true, decode: false }) : item);
  writeFileSync(path, Array.from(items, (item) => `${JSON.stringify(plain(item))}\n`).join(""));
  return path;
}
