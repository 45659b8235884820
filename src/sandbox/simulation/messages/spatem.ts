import { encodeMessage, type MovementPhaseState, type MovementState } from "../../../its/message.js";
import { toDSecond, toMinuteOfTheYear, toTimeMark } from "../../../its/timing.js";
import type { Colour, Signal } from "../controller.js";
import { bits16, header, type Identity, stationOf, TENTH_MS } from "./common.js";

const STATES: Record<Colour, MovementPhaseState> = {
  red: "stop-And-Remain",
  green: "protected-Movement-Allowed",
  amber: "protected-clearance",
};

const Status = { fixedTime: 5, trafficDependent: 6, failureMode: 8 } as const;
const MINUTE_MS = 60_000;

/** In the SPATEM below only fields of a fixed size come before `timeStamp`: it is the middle 16 bits of these bytes. */
const STAMP = { offset: 17, size: 3, shift: 4, others: 0xf0000f } as const;

interface SpatemOptions {
  identity: Identity;
  revision: number;
  failed: boolean;
  withTiming: boolean;
  /** Tenths of a second that are added to every announced time. */
  overstatement: number;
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
    const { identity, revision, failed } = this.#options;
    const intersection = {
      id: identity,
      revision,
      status: bits16(failed ? [Status.fixedTime, Status.failureMode] : [Status.trafficDependent]),
      moy: toMinuteOfTheYear(time),
      timeStamp: toDSecond(time),
      states: signals.map((signal) => this.#movement(signal)),
    };
    return encodeMessage({ header: header("SPATEM", stationOf(identity)), spat: { intersections: [intersection] } });
  }

  #movement({ group, colour, earliest, likely, latest }: Signal): MovementState {
    const { withTiming, overstatement } = this.#options;
    const mark = (tenths: number): number => toTimeMark((tenths + overstatement) * TENTH_MS);
    const timing = {
      minEndTime: mark(earliest),
      maxEndTime: mark(latest),
      likelyTime: mark(likely),
      confidence: confidence(latest - earliest),
    };
    return {
      movementName: group.name,
      signalGroup: group.id,
      "state-time-speed": [{ eventState: STATES[colour], timing: withTiming ? timing : undefined }],
    };
  }
}

/** 15 is certain; a step is lost for every four seconds between the earliest and the latest end. */
function confidence(spread: number): number {
  return Math.max(1, 15 - Math.ceil(spread / 40));
}
