import { PayloadType } from "../publication.js";
import type { Random } from "../random.js";
import { encodeCam, encodeDenm, HAZARDS } from "./messages/awareness.js";
import { type Identity, MESSAGE_COUNT_WRAP } from "./messages/common.js";
import { type Bus, encodeSrem, type PriorityRequest } from "./messages/priority.js";
import { busRoutes, type Plan, type SignalGroup } from "./plan.js";
import type { Signal } from "./signal.js";
import type { Site } from "./site.js";
import { Vehicle } from "./vehicle.js";

/** The longest wait for the next vehicle of each kind, in milliseconds. A busy street always has something to show. */
const HEADWAYS = { busy: { car: 15_000, bus: 8_000 }, ordinary: { car: 240_000, bus: 600_000 } } as const;
const FIRST_BUS_MS = 2_000;
/** A bus updates its request this many metres before the stop line. */
const UPDATE_DISTANCE = 50;
/** A bus that is this long overdue announces a new arrival. */
const OVERDUE_MS = 8_000;
/** At a signal that never turns green, a bus gives up when it is this long overdue. */
const PATIENCE_MS = 12_000;
const HAZARD_CHANCE = 0.08;
/** Vehicles that were not followed for this long are long gone. */
const FORGET_MS = 10_000;

interface TrafficOptions {
  identity: Identity;
  plan: Plan;
  site: Site;
  busy: boolean;
  random: Random;
  /** Tells the controller that a vehicle is on a group's detectors. */
  detect(group: SignalGroup): void;
}

/** What a vehicle sends. An SREM comes with its meaning, for the controller. */
interface VehicleMessage {
  payloadType: number;
  payload: Buffer;
  request?: PriorityRequest;
}

interface BusTrip {
  vehicle: Vehicle;
  bus: Bus;
  requests: number;
  /** When it last said that it would reach the stop line. */
  arrival: number;
}

/** The connected vehicles at one intersection: one car and one bus at a time. */
export class Traffic {
  readonly #options: TrafficOptions;
  readonly #lines: number[];
  #car?: Vehicle;
  #trip?: BusTrip;
  #due = { car: 0, bus: 0 };
  #now = Number.NEGATIVE_INFINITY;

  constructor(options: TrafficOptions) {
    this.#options = options;
    this.#lines = [options.random.int(1, 29), options.random.int(30, 79), options.random.int(170, 460)];
  }

  /** Moves on by a tenth of a second. */
  step(now: number, signals: readonly Signal[]): VehicleMessage[] {
    const stale = now < this.#now || now - this.#now > FORGET_MS;
    this.#now = now;
    if (stale) {
      this.#awaitCar();
      this.#awaitBus();
      if (this.#options.busy) this.#due.bus = Math.min(this.#due.bus, now + FIRST_BUS_MS);
    }
    if (now >= this.#due.car) this.#car ??= this.#newCar();
    if (now >= this.#due.bus) this.#trip ??= this.#newTrip();
    const messages: VehicleMessage[] = [];
    if (this.#car) this.#driveCar(this.#car, signals, messages);
    if (this.#trip) this.#driveBus(this.#trip, signals, messages);
    return messages;
  }

  #driveCar(car: Vehicle, signals: readonly Signal[], messages: VehicleMessage[]): void {
    const { site, random } = this.#options;
    this.#drive(car, signals, messages);
    if (!car.hasPassed) return;
    if (random.chance(HAZARD_CHANCE)) {
      const payload = encodeDenm(car.sighting(site), random.pick(HAZARDS), this.#now);
      messages.push({ payloadType: PayloadType.denm, payload });
    }
    this.#awaitCar();
  }

  #driveBus(trip: BusTrip, signals: readonly Signal[], messages: VehicleMessage[]): void {
    const { vehicle } = trip;
    this.#drive(vehicle, signals, messages);
    const overdue = this.#now - trip.arrival;
    if (trip.requests === 0) {
      messages.push(this.#request(trip, "priorityRequest"));
    } else if (trip.requests === 1 && vehicle.distance <= UPDATE_DISTANCE) {
      messages.push(this.#request(trip, "priorityRequestUpdate"));
    } else if (vehicle.hasPassed || overdue > PATIENCE_MS) {
      messages.push(this.#request(trip, "priorityCancellation"));
      this.#awaitBus();
    } else if (overdue > OVERDUE_MS && !vehicle.group.isForgotten) {
      messages.push(this.#request(trip, "priorityRequestUpdate"));
    }
  }

  #drive(vehicle: Vehicle, signals: readonly Signal[], messages: VehicleMessage[]): void {
    if (vehicle.isOnDetectors) this.#options.detect(vehicle.group);
    if (vehicle.drive(signals[vehicle.group.id - 1]?.colour ?? "red")) {
      messages.push({
        payloadType: PayloadType.cam,
        payload: encodeCam(vehicle.sighting(this.#options.site), this.#now),
      });
    }
  }

  #request(trip: BusTrip, type: PriorityRequest["type"]): VehicleMessage {
    const { vehicle, bus } = trip;
    const arrival = this.#now + Math.max(0, Math.round((1000 * vehicle.distance) / vehicle.cruisingSpeed));
    trip.arrival = arrival;
    const request = { bus, group: vehicle.group, type, sequenceNumber: ++trip.requests % MESSAGE_COUNT_WRAP, arrival };
    return { payloadType: PayloadType.srm, payload: encodeSrem(this.#options.identity, request, this.#now), request };
  }

  #awaitCar(): void {
    this.#car = undefined;
    this.#due.car = this.#nextArrival("car");
  }

  #awaitBus(): void {
    this.#trip = undefined;
    this.#due.bus = this.#nextArrival("bus");
  }

  #nextArrival(kind: "car" | "bus"): number {
    const { busy, random } = this.#options;
    return this.#now + random.int(1000, HEADWAYS[busy ? "busy" : "ordinary"][kind]);
  }

  #newCar(): Vehicle {
    const { plan, random } = this.#options;
    const group = random.pick(plan.groups.filter(({ kind, headway }) => kind === "car" && Number.isFinite(headway)));
    return new Vehicle(this.#newStationId(), "car", group, random.int(110, 139) / 10);
  }

  #newTrip(): BusTrip {
    const { plan, random } = this.#options;
    const stationId = this.#newStationId();
    const vehicle = new Vehicle(stationId, "bus", random.pick(busRoutes(plan)), random.int(95, 120) / 10);
    const line = random.pick(this.#lines);
    return {
      vehicle,
      bus: { stationId, line, requestId: random.int(1, 255), schedule: random.int(-24, 6) },
      requests: 0,
      arrival: Number.POSITIVE_INFINITY,
    };
  }

  #newStationId(): number {
    return this.#options.random.int(1, 0x7fff_ffff);
  }
}
