import { uniformInt } from "pure-rand/distribution/uniformInt";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import { decodeMessage, encodeMessage } from "../../src/its/message.js";
import { TIME_MARK_UNKNOWN, toTimeMark } from "../../src/its/timing.js";
import { PayloadType } from "../../src/sandbox/publication.js";
import { Simulation } from "../../src/sandbox/simulation/simulation.js";

const STATES = ["stop-And-Remain", "protected-Movement-Allowed", "permissive-Movement-Allowed", "protected-clearance"];
const NAMES = ["02", "05", "08", "11", "22", "26", "34", "38"];

/** SPATEMs of 7 signal groups and 107 bytes. Every value is drawn afresh, so no two are alike and no cache can help. */
export function variedSpatems(count) {
  const generator = xoroshiro128plus(1);
  const upTo = (most) => uniformInt(generator, 0, most);
  const group = (index) => {
    const minEndTime = upTo(35_000);
    const timing = {
      minEndTime,
      maxEndTime: minEndTime + upTo(900),
      likelyTime: minEndTime + upTo(300),
      confidence: upTo(15),
    };
    return {
      movementName: NAMES[index + upTo(1)],
      signalGroup: index + 1,
      "state-time-speed": [{ eventState: STATES[upTo(3)], timing }],
    };
  };
  return Array.from({ length: count }, () => {
    const intersection = {
      id: { id: upTo(65_535) },
      revision: upTo(127),
      status: "0200",
      moy: upTo(525_599),
      timeStamp: upTo(59_999),
      states: Array.from({ length: 7 }, (_, index) => group(index)),
    };
    return encodeMessage({
      header: { protocolVersion: 1, messageId: 4, stationId: upTo(2 ** 32 - 1) },
      spat: { intersections: [intersection] },
    });
  });
}

export function simulated({ seconds, ...options }) {
  return new Simulation(options).advance(options.start + seconds * 1000);
}

/** The sandbox's traffic, but each SPATEM moves a mark of every signal group, as controllers in the street do. */
export function* restless(options) {
  for (const publication of simulated(options)) {
    const message = publication.payloadType === PayloadType.spat && decodeMessage(publication.payload);
    for (const { states } of message ? message.spat.intersections : []) {
      for (const [event] of states.map((movement) => movement["state-time-speed"])) {
        const { minEndTime = TIME_MARK_UNKNOWN } = event.timing ?? {};
        const earliest = minEndTime === TIME_MARK_UNKNOWN ? toTimeMark(publication.origin - 200) : minEndTime;
        event.timing = { ...event.timing, minEndTime: earliest, maxEndTime: toTimeMark(publication.origin + 600_000) };
      }
    }
    yield message ? { ...publication, payload: encodeMessage(message) } : publication;
  }
}
