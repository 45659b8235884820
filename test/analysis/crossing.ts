import { connected, group, mapem, RED, spatem } from "./support.js";

export const STATES = {
  R: RED,
  G: "protected-Movement-Allowed",
  g: "permissive-Movement-Allowed",
  A: "protected-clearance",
  F: "caution-Conflicting-Traffic",
  D: "dark",
  U: "unavailable",
};

/** A lane of 30 m that starts 10 m from the middle, in the direction (x, y). */
function arm(laneID, [x, y], { to, signalGroup, type = { vehicle: { value: "00", length: 8 } } }: any = {}) {
  const node = (metres) => ({ delta: { "node-XY6": { x: x * metres * 100, y: y * metres * 100 } } });
  return {
    laneID,
    laneAttributes: { directionalUse: to ? "80" : "40", sharedWith: "0000", laneType: type },
    nodeList: { nodes: [node(10), node(30)] },
    connectsTo: to && [{ connectingLane: { lane: to }, signalGroup }],
  };
}

/** Group 1 takes cars from west to east, across group 2 from south to north. */
export function crossing(second = {}) {
  const laneSet = [
    arm(1, [-1, 0], { to: 11, signalGroup: 1 }),
    arm(2, [0, -1], { to: 12, signalGroup: 2, ...second }),
    arm(11, [1, 0]),
    arm(12, [0, 1]),
  ];
  return mapem(0, { laneSet });
}

/**
 * A session from a text for each group, with a letter of `STATES` for each SPATEM and a space where none is sent.
 * `fields(time)` overrides fields of the SPATEM, and `timing(time, group)` gives a group's timing.
 */
export function play(rows, { step = 1, map = crossing(), fields = () => ({}), timing = () => undefined }: any = {}) {
  const messages = [...rows[0]].flatMap((letter, index) => {
    const time = index * step;
    if (letter === " ") return [];
    const states = rows.map((row, at) => group(at + 1, STATES[row[index]], timing(time, at + 1)));
    const { state, ...others } = fields(time);
    return spatem(time, { ...others, state: { states, ...state } });
  });
  return [connected(0), ...(map ? [map] : []), ...messages];
}
