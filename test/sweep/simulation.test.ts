import { describe, expect, it } from "vitest";
import { decodeMessage, encodeMessage, type IntersectionState } from "../../src/its/message.js";
import { TlcMap } from "../../src/map/tlc-map.js";
import { DEFECTS, type DefectName } from "../../src/sandbox/defects.js";
import type { Publication } from "../../src/sandbox/publication.js";
import { Simulation, type SimulationOptions } from "../../src/sandbox/simulation/simulation.js";

const HOUR = 3_600_000;
/** Three minutes before a new hour, day and year. */
const START = Date.UTC(2026, 11, 31, 23, 57, 0, 37);
const [RED, GREEN, AMBER] = ["stop-And-Remain", "Movement-Allowed", "clearance"];
const UNKNOWN = 36_001;

type Heard = Publication & { message?: any };

function run(seconds: number, options: Partial<SimulationOptions> = {}): Map<string, Heard[]> {
  const byTlc = new Map<string, Heard[]>();
  for (const publication of new Simulation({ start: START, ...options }).advance(START + seconds * 1000 - 1)) {
    const heard: Heard = publication;
    try {
      heard.message = decodeMessage(publication.payload);
    } catch {
      // Stays without a message, which the tests count.
    }
    if (!byTlc.has(heard.tlc)) byTlc.set(heard.tlc, []);
    byTlc.get(heard.tlc)!.push(heard);
  }
  return byTlc;
}

const bodies = (heard: Heard[], body: string): any[] => heard.flatMap(({ message }) => message?.[body] ?? []);

function spats(heard: Heard[]): (IntersectionState & { time: number; published: number })[] {
  return heard.flatMap(({ message, published }) => {
    const state = message?.spat?.intersections[0];
    if (!state) return [];
    const year = state.moy > 500_000 ? 2026 : 2027;
    return { ...state, published, time: Date.UTC(year, 0) + state.moy * 60_000 + state.timeStamp };
  });
}

/** Each stretch of one colour that was seen to end, with the tightest ends that were announced for it. */
function phases(heard: Heard[]) {
  const ended = [];
  const open = new Map<string, { colour: string; from?: number; earliest: number; latest: number }>();
  for (const { time, states } of spats(heard)) {
    const at = (mark: number) => time + ((mark * 100 - (time % HOUR) + HOUR) % HOUR);
    for (const { movementName: name = "", "state-time-speed": events } of states) {
      const { eventState, timing } = events[0]!;
      const colour = eventState.replace(/^(protected|permissive)-/, "");
      let phase = open.get(name);
      if (phase?.colour !== colour) {
        if (phase) ended.push({ ...phase, name, until: time, next: colour });
        phase = { colour, from: phase && time, earliest: 0, latest: Number.POSITIVE_INFINITY };
        open.set(name, phase);
      }
      if (!timing || timing.minEndTime === UNKNOWN) continue;
      phase.earliest = Math.max(phase.earliest, at(timing.minEndTime));
      phase.latest = Math.min(phase.latest, at(timing.maxEndTime!));
    }
  }
  return ended;
}

/** The rules of `stream check` that need no geometry or history, stated afresh. */
function findings(heard: Heard[] = []): DefectName[] {
  const states = spats(heard);
  const map = bodies(heard, "map")[0]?.intersections[0];
  const mapped = map?.laneSet.flatMap((lane: any) => lane.connectsTo ?? []).map((to: any) => to.signalGroup);
  const unanswered = ({ message, published }: Heard) =>
    message?.srm?.requests[0].request.requestType === "priorityRequest" &&
    heard.at(-1)!.published - published > 2000 &&
    !heard.some((other) => other.message?.ssm && other.published > published && other.published < published + 2000);
  const found: Partial<Record<DefectName, boolean>> = {
    silent: states.length === 0,
    latency: heard.some(({ origin, published }) => published - origin > 1000),
    clock: states.some(({ time, published }) => Math.abs(time - published) > 3000),
    undecodable: heard.some(({ message }) => !message),
    "map-missing": !map,
    "map-mismatch": states.some(
      (s) => map && (s.revision !== map.revision || s.states.some(({ signalGroup }) => !mapped.includes(signalGroup))),
    ),
    "controller-fault": states.some(({ status }) => status !== "0200"),
    "no-prediction": states.some((s) => s.states.some((group) => !group["state-time-speed"][0]!.timing)),
    // The end is seen a tenth late when the SPATEM that held it does not decode.
    "broken-prediction": phases(heard).some(({ earliest, until, latest }) => until < earliest || until > latest + 100),
    "unanswered-request": heard.some(unanswered),
  };
  return (Object.keys(found) as DefectName[]).filter((rule) => found[rule]);
}

describe("healthy intersections", () => {
  const intersections = [...run(360, { tlcs: 12, seed: 5 }).values()];
  const busy = intersections.slice(0, 3).flat();

  it("give no finding, across the turn of the year", () => {
    expect(intersections.map(findings)).toEqual(Array(12).fill([]));
  });

  it("keep every announcement to the tenth, and go from green through amber to red", () => {
    const all = intersections.flatMap(phases);
    expect(all.length).toBeGreaterThan(800);
    expect(all.filter(({ earliest, until, latest }) => until !== earliest || until !== latest)).toEqual([]);
    expect(new Set(all.map(({ colour, next }) => `${colour} ${next}`))).toEqual(
      new Set([`${GREEN} ${AMBER}`, `${AMBER} ${RED}`, `${RED} ${GREEN}`]),
    );
    const lengths = (colour: string) => all.flatMap((p) => (p.colour === colour && p.from ? p.until - p.from : []));
    expect(Math.min(...lengths(GREEN))).toBeGreaterThanOrEqual(4000);
    expect(new Set(lengths(AMBER))).toEqual(new Set([2000, 3000, 3500]));
  });

  it("are mostly uncertain of the end, with the likely time between the bounds", () => {
    const timings = spats(intersections[0]!)
      .flatMap(({ states }) => states.map((group) => group["state-time-speed"][0]!.timing!))
      .filter(({ minEndTime }) => minEndTime !== UNKNOWN);
    const open = timings.filter((t) => t.minEndTime < t.likelyTime! && t.likelyTime! < t.maxEndTime!);
    expect(open.length / timings.length).toBeGreaterThan(0.5);
  });

  it("tell the stage of a red, with times only when somebody waits", () => {
    const reds = intersections
      .flatMap(spats)
      .flatMap(({ states }) => states.map((group) => group["state-time-speed"][0]!))
      .filter(({ eventState }) => eventState === RED);
    const stages = new Set(reds.map(({ timing }) => `${timing!.confidence} ${timing!.minEndTime !== UNKNOWN}`));
    expect(stages).toEqual(new Set(["1 false", "3 true", "6 true", "9 true", "12 true", "15 true"]));
  });

  it("say so when a red lasts longer for a bus", () => {
    const states = spats(run(600, { tlcs: ["NLZH0025"], spat: "on-change" }).get("NLZH0025")!).flatMap((s) => s.states);
    const reasons = states.map(
      (group: any) => group["state-time-speed"][0].regional?.[0].regExtValue.stateChangeReason,
    );
    expect(new Set(reasons)).toEqual(new Set([undefined, "publicTransportPriority"]));
  });

  it("give green only to those who wait, so that some groups get it far more often than others", () => {
    const greens = phases(intersections[5]!).filter(({ colour }) => colour === GREEN);
    const counts = spats(intersections[5]!)[0]!.states.map(
      ({ movementName }) => greens.filter(({ name }) => name === movementName).length,
    );
    expect(Math.min(...counts)).toBeLessThan(0.7 * Math.max(...counts));
  });

  it("let a right turn give way to the cyclists who have green beside it", () => {
    for (const heard of intersections) {
      const isPermitted = ({ states }: IntersectionState) =>
        ["0[78] permissive-Movement", "24 protected-Movement"].every((shown) =>
          states.some((group) => `${group.movementName} ${group["state-time-speed"][0]!.eventState}`.match(shown)),
        );
      expect(spats(heard).some(isPermitted)).toBe(true);
      const nameOf = ({ group }) => spats(heard.slice(0, 3))[0]!.states[group - 1]!.movementName;
      const { conflicts } = TlcMap.empty.with(Buffer.from(heard[0]!.payload));
      expect(conflicts.map(({ a, b }) => `${nameOf(a)} ${nameOf(b)}`)).toContainEqual(
        expect.stringMatching(/0[78] 24/),
      );
    }
  });

  it("leave a second of red or more between groups that conflict in the Dutch standard coding", () => {
    const conflicts: Record<string, string[]> = {
      "01": ["05", "09", "22", "28", "32", "38"],
      "02": ["05", "06", "09", "10", "11", "12", "22", "26", "32", "36", "42"],
      "03": ["05", "06", "07", "08", "11", "12", "22", "24", "32", "34", "48"],
      "05": ["08", "09", "12", "24", "28", "34", "38", "42", "48"],
      "06": ["08", "09", "10", "11", "24", "26", "34", "36", "42", "48"],
      "08": ["04", "11", "12", "22", "26", "32", "36", "48"],
      "09": ["11", "12", "26", "28", "36", "38", "42"],
    };
    const clashes = new Set<string>();
    for (const heard of intersections) {
      const lastOpen = new Map<string, number>();
      for (const { time, states } of spats(heard)) {
        for (const group of states) {
          if (group["state-time-speed"][0]!.eventState !== RED) lastOpen.set(group.movementName!, time);
        }
        const isOpen = (name: string) => time - (lastOpen.get(name) ?? 0) < 1000;
        for (const [name, others] of Object.entries(conflicts)) {
          if (isOpen(name)) for (const other of others.filter(isOpen)) clashes.add(`${name} ${other}`);
        }
      }
    }
    expect(clashes).toEqual(new Set());
  });

  it("have differing plans of 7 to 14 groups with Dutch names", () => {
    const plans = intersections.map((heard) => bodies(heard, "spat")[0].intersections[0].states);
    const names = plans.map((states) => states.map((group: any) => `${group.movementName} `).join(""));
    for (const plan of names) expect(plan).toMatch(/^((0[1-9]|1[0-2]|[23][1-8]|4[28]) ){7,14}$/);
    expect(new Set(names).size).toBeGreaterThan(8);
  });

  it("send ten SPATEMs a second, in version 1, each as the encoder would write it", () => {
    for (const heard of intersections) {
      const times = spats(heard).map(({ time }) => time);
      expect(times).toEqual(Array.from({ length: 3600 }, (_, tenth) => times[0]! + tenth * 100));
    }
    const odd = busy.filter(({ message, payload }) => payload[0] !== 1 || !encodeMessage(message).equals(payload));
    expect(odd).toEqual([]);
  });

  it("have a map in the Netherlands whose connections lead from a lane in to a lane out", () => {
    for (const heard of intersections) {
      const { refPoint, laneSet } = bodies(heard, "map")[0].intersections[0];
      const lanes = new Map<number, any>(laneSet.map((lane: any) => [lane.laneID, lane]));
      expect(lanes.size).toBe(laneSet.length);
      expect(`${refPoint.lat} ${refPoint.long}`).toMatch(/^5[1-3]\d{7} [4-6]\d{7}$/);
      for (const lane of laneSet.filter((lane: any) => lane.ingressApproach)) {
        for (const to of lane.connectsTo) expect(lanes.get(to.connectingLane.lane).egressApproach).toBeDefined();
      }
    }
  });

  it("have buses that request, update and cancel, and are mostly granted", () => {
    const trips = new Map<number, string[]>();
    for (const { requestor, requests } of bodies(busy, "srm")) {
      const id = requestor.id.stationID;
      trips.set(id, [...(trips.get(id) ?? []), requests[0].request.requestType]);
    }
    const ended = [...trips.values()].map(String).filter((trip) => trip.includes("Cancellation"));
    expect(ended.length).toBeGreaterThan(10);
    for (const trip of ended) expect(trip).toMatch(/^priorityRequest(,priorityRequestUpdate)+,priorityCancellation$/);
    const answers = bodies(busy, "ssm").map(({ status }) => status[0].sigStatus[0]);
    const granted = answers.filter(({ status }) => status === "granted").length / answers.length;
    expect(answers.every(({ requester }) => trips.has(requester.id.stationID))).toBe(true);
    expect([granted > 0.6, granted < 1]).toEqual([true, true]);
  });

  it("have vehicles that speak through a broker, and stop at the lights", () => {
    const senders = new Set(busy.map(({ message, from }) => `${Object.keys(message)[1]} ${from}`));
    expect(senders).toEqual(new Set(["map tlc", "spat tlc", "ssm tlc", "cam broker", "srm broker", "denm broker"]));
    const speeds = bodies(busy, "cam").map(
      (cam) => cam.camParameters.highFrequencyContainer.basicVehicleContainerHighFrequency.speed.speedValue,
    );
    expect([Math.min(...speeds), Math.max(...speeds) <= 1390]).toEqual([0, true]);
  });
});

describe("sending on change", () => {
  it("tells each change of colour at once, and repeats itself after 10 s", () => {
    const options = { tlcs: ["a", "b", "c", "d", "e", "f"], seed: 3 };
    const [often, seldom] = [run(90, options), run(90, { ...options, spat: "on-change" })];
    let longest = 0;
    const changes = (heard: Heard[]) => phases(heard).length;
    for (const [tlc, heard] of seldom) {
      const sent = spats(heard);
      expect(sent.length).toBeLessThan(spats(often.get(tlc)!).length / 4);
      expect(changes(heard)).toBeGreaterThan(5);
      expect(phases(heard).filter(({ earliest, until, latest }) => until !== earliest || until !== latest)).toEqual([]);
      for (const [index, { time, states }] of sent.slice(1).entries()) {
        const before = sent[index]!;
        expect(time - before.time).toBeLessThanOrEqual(10_000);
        if (time - before.time < 10_000) expect(states).not.toEqual(before.states);
        longest = Math.max(longest, time - before.time);
      }
    }
    expect(longest).toBe(10_000);
  });
});

describe("a defect", () => {
  const plainDefects = (Object.keys(DEFECTS) as DefectName[]).slice(0, 10);

  it.each(plainDefects)("%s shows in the messages of that TLC alone, in 15 s", (name) => {
    const byTlc = run(15, { tlcs: 4, defects: [{ name, tlc: "7919000a" }] });
    for (const [tlc, heard] of byTlc) expect(findings(heard)).toEqual(tlc === "7919000a" ? [name] : []);
  });

  it("can be combined with all the others", () => {
    const names = (Object.keys(DEFECTS) as DefectName[]).filter((name) => name !== "silent");
    const heard = run(60, { tlcs: ["a"], defects: names.map((name) => ({ name, tlc: "a" })) }).get("a")!;
    expect(spats(heard).length).toBeGreaterThan(500);
  });

  it("is refused for a TLC that is not simulated", () => {
    expect(() => run(1, { defects: [{ name: "clock", tlc: "nowhere" }] })).toThrow(/nowhere/);
  });
});

describe("time", () => {
  it("gives the same messages for a seed, in steps of any size", () => {
    const stepped = new Simulation({ start: START });
    const pieces = Array.from({ length: 500 }, (_, step) => [...stepped.advance(START + (step + 1) * 37)]).flat();
    expect(pieces).toEqual([...new Simulation({ start: START }).advance(START + 500 * 37)]);
    expect(pieces).not.toEqual([...new Simulation({ start: START, seed: 2 }).advance(START + 500 * 37)]);
  });

  it("spreads national load evenly, and leaves out the TLCs that are not wanted", () => {
    const simulation = new Simulation({ start: START, tlcs: 1236 });
    simulation.skipTo(START + 1000);
    const counts = Array.from({ length: 10 }, (_, i) => [...simulation.advance(START + 1009 + 10 * i)].length);
    expect(new Set(counts)).toEqual(new Set([123, 124]));
    const wanted = [...simulation.advance(START + 1399, (tlc) => tlc === "7919000a")];
    expect(wanted.map(({ tlc }) => tlc)).toEqual(Array(3).fill("7919000a"));
  });

  it.each([90_000, 200 * 24 * HOUR, -HOUR])("goes on soundly after a jump of %i ms", (jump) => {
    const simulation = new Simulation({ start: START, tlcs: 1 });
    const [map] = [...simulation.advance(START + 20_000)];
    const resumed = START + 20_000 + jump;
    simulation.skipTo(resumed);
    const after = [...simulation.advance(resumed + 29_999)];
    const heard = [map!, ...after].map((publication) => ({
      ...publication,
      message: decodeMessage(publication.payload),
    }));
    expect(bodies(heard, "spat")).toHaveLength(300);
    expect(findings(heard)).toEqual([]);
  });
});
