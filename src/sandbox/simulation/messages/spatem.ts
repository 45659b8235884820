import { encodeMessage, type MovementEvent, type MovementPhaseState } from "../../../its/message.js";
import { STAGE_CONFIDENCE } from "../../../its/stages.js";
import { TIME_MARK_UNKNOWN, toDSecond, toMinuteOfTheYear, toTimeMark } from "../../../its/timing.js";
import type { Colour, Signal } from "../signal.js";
import { bits16, header, type Identity, stationOf, TENTH_MS } from "./common.js";

/** For a group that is free of conflicts, and for one that has to give way. */
const STATES: Record<Colour, [MovementPhaseState, MovementPhaseState]> = {
  red: ["stop-And-Remain", "stop-And-Remain"],
  green: ["protected-Movement-Allowed", "permissive-Movement-Allowed"],
  amber: ["protected-clearance", "permissive-clearance"],
  unavailable: ["unavailable", "unavailable"],
};

const WAITS_FOR_BUS: MovementEvent["regional"] = [
  { regionId: 3, regExtValue: { stateChangeReason: "publicTransportPriority" } },
];
/** Outside red, `confidence` is the standard's probability. */
const Probability = { certain: 15, fair: 6 } as const;

const Status = { fixedTime: 5, trafficDependent: 6, failureMode: 8 } as const;
const MINUTE_MS = 60_000;

/** In the SPATEM below only fields of a fixed size come before `timeStamp`: it is the middle 16 bits of these bytes. */
const STAMP = { offset: 17, size: 3, shift: 4, others: 0xf0000f } as const;

interface SpatemOptions {
  identity: Identity;
  revision: number;
  failed: boolean;
  /** What is said of a signal, which differs from the truth if there is a defect. */
  tell(signal: Signal, now: number): Signal;
}

/** Most SPATEMs differ from the one before in their time alone, so this encodes on a change and restamps in between. */
export class SpatemWriter {
  readonly #options: SpatemOptions;
  #last?: { signals: readonly Signal[]; minute: number; bytes: Buffer };

  constructor(options: SpatemOptions) {
    this.#options = options;
  }

  write(signals: readonly Signal[], time: number): Buffer {
    const minute = Math.floor(time / MINUTE_MS);
    if (this.#last?.signals !== signals || this.#last.minute !== minute) {
      this.#last = { signals, minute, bytes: this.#encode(signals, time) };
    }
    const bytes = Buffer.from(this.#last.bytes);
    const others = bytes.readUIntBE(STAMP.offset, STAMP.size) & STAMP.others;
    bytes.writeUIntBE(others | (toDSecond(time) << STAMP.shift), STAMP.offset, STAMP.size);
    return bytes;
  }

  #encode(signals: readonly Signal[], time: number): Buffer {
    const { identity, revision, failed, tell } = this.#options;
    const intersection = {
      id: identity,
      revision,
      status: bits16(failed ? [Status.fixedTime, Status.failureMode] : [Status.trafficDependent]),
      moy: toMinuteOfTheYear(time),
      timeStamp: toDSecond(time),
      states: signals.map((signal) => ({
        movementName: signal.group.name,
        signalGroup: signal.group.id,
        "state-time-speed": [eventOf(tell(signal, time / TENTH_MS))],
      })),
    };
    return encodeMessage({ header: header("SPATEM", stationOf(identity)), spat: { intersections: [intersection] } });
  }
}

function eventOf({ group, colour, earliest, likely, latest, stage, waitsForBus }: Signal): MovementEvent {
  const eventState = STATES[colour][group.givesWay ? 1 : 0];
  if (earliest === undefined && stage === undefined) return { eventState };
  const timing = {
    minEndTime: markOf(earliest) ?? TIME_MARK_UNKNOWN,
    maxEndTime: markOf(latest),
    likelyTime: markOf(likely),
    confidence: stage ? STAGE_CONFIDENCE[stage] : Probability[earliest === latest ? "certain" : "fair"],
  };
  return { eventState, timing, regional: waitsForBus ? WAITS_FOR_BUS : undefined };
}

function markOf(tenths: number | undefined): number | undefined {
  return tenths === undefined ? undefined : toTimeMark(tenths * TENTH_MS);
}
