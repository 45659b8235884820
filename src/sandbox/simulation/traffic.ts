import { PayloadType } from "../publication.js";
import type { Random } from "../random.js";
import type { Signal } from "./controller.js";
import { encodeCam, encodeDenm, HAZARDS } from "./messages/awareness.js";
import type { Identity } from "./messages/common.js";
import { type Bus, encodeSrem, type PriorityRequest } from "./messages/priority.js";
import type { Plan, SignalGroup } from "./plan.js";
import type { Site } from "./site.js";
import { Vehicle } from "./vehicle.js";

/** The longest wait for the next vehicle of each kind, in milliseconds. A busy street always has something to show. */
const HEADWAYS = { busy: { car: 15_000, bus: 8_000 }, ordinary: { car: 240_000, bus: 600_000 } } as const;
/** A bus updates its request this many metres before the stop line. */
const UPDATE_DISTANCE = 50;
const HAZARD_CHANCE = 0.08;
/** Vehicles that were not followed for this long are long gone. */
const FORGET_MS = 10_000;

interface TrafficOptions {
  identity: Identity;
  plan: Plan;
  site: Site;
  busy: boolean;
  random: Random;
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
    if (trip.requests === 0) {
      messages.push(this.#request(trip, "priorityRequest"));
    } else if (trip.requests === 1 && vehicle.distance <= UPDATE_DISTANCE) {
      messages.push(this.#request(trip, "priorityRequestUpdate"));
    } else if (vehicle.hasPassed) {
      messages.push(this.#request(trip, "priorityCancellation"));
      this.#awaitBus();
    }
  }

  #drive(vehicle: Vehicle, signals: readonly Signal[], messages: VehicleMessage[]): void {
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
    const request = { bus, group: vehicle.group, type, sequenceNumber: ++trip.requests, arrival };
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
    const group = random.pick(plan.groups.filter(({ kind }) => kind === "car"));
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
    };
  }

  #newStationId(): number {
    return this.#options.random.int(1, 0x7fff_ffff);
  }
}

/** Buses follow the main road, in their own lanes where there are any. */
function busRoutes({ groups }: Plan): SignalGroup[] {
  const busLanes = groups.filter(({ kind }) => kind === "bus");
  return busLanes.length > 0 ? busLanes : groups.filter(({ name }) => name === "02" || name === "08");
}
