import type { Sighting } from "./messages/awareness.js";
import type { SignalGroup } from "./plan.js";
import type { Colour } from "./signal.js";
import { APPROACH_LENGTH, type Site, STOP_LINE } from "./site.js";

// Metres and seconds.
const STEP = 0.1;
const ACCELERATION = 1.5;
const BRAKING = 2.5;
const STOPPING_MARGIN = 1;
const DETECTION_DISTANCE = 60;
/** A driver who is this near to the line when amber comes drives on. A sound amber for motor traffic is longer. */
const AMBER_DECISION = 2.8;

/** One connected vehicle, from the start of its lane to the stop line. */
export class Vehicle {
  /** Metres to the stop line. */
  distance = APPROACH_LENGTH;
  #speed: number;
  #steps = 0;

  constructor(
    readonly stationId: number,
    readonly kind: Sighting["kind"],
    readonly group: SignalGroup,
    readonly cruisingSpeed: number,
  ) {
    this.#speed = cruisingSpeed;
  }

  get hasPassed(): boolean {
    return this.distance < 0;
  }

  get isOnDetectors(): boolean {
    return this.distance < DETECTION_DISTANCE;
  }

  /** Drives for a tenth of a second, and returns whether a CAM is due, as one is each second. */
  drive(colour: Colour): boolean {
    const goes = colour === "green" || (colour === "amber" && this.distance < this.#speed * AMBER_DECISION);
    const room = Math.max(0, this.distance - STOPPING_MARGIN);
    const limit = goes ? this.cruisingSpeed : Math.min(this.cruisingSpeed, Math.sqrt(2 * BRAKING * room));
    this.#speed = Math.min(this.#speed + ACCELERATION * STEP, limit);
    this.distance -= this.#speed * STEP;
    return this.#steps++ % 10 === 0;
  }

  sighting(site: Site): Sighting {
    const along = STOP_LINE + this.distance;
    const across = site.laneOffset(this.group);
    const here = site.point(this.group.arm, along, across);
    const ahead = site.point(this.group.arm, along - 1, across);
    const heading = ((Math.atan2(ahead.x - here.x, ahead.y - here.y) * 180) / Math.PI + 360) % 360;
    return { stationId: this.stationId, kind: this.kind, position: site.position(here), heading, speed: this.#speed };
  }
}
