import { type Denm, encodeMessage } from "../../../its/message.js";
import type { Position } from "../site.js";
import { header } from "./common.js";

/** ITS time counts from 2004, and includes the five leap seconds since. */
const ITS_EPOCH = Date.UTC(2004, 0) - 5_000;

/** Station types, and sizes in decimetres. */
const VEHICLES = {
  car: { stationType: 5, length: 44, width: 18 },
  bus: { stationType: 6, length: 120, width: 26 },
} as const;

export const HAZARDS = [
  { causeCode: 94, subCauseCode: 2 }, // A vehicle has broken down.
  { causeCode: 10, subCauseCode: 0 }, // There is an obstacle on the road.
  { causeCode: 3, subCauseCode: 4 }, // Short-term roadworks.
] as const;

export interface Sighting {
  stationId: number;
  kind: keyof typeof VEHICLES;
  position: Position;
  /** Degrees from north. */
  heading: number;
  /** Metres a second. */
  speed: number;
}

export function encodeCam({ stationId, kind, position, heading, speed }: Sighting, time: number): Buffer {
  const { stationType, length, width } = VEHICLES[kind];
  return encodeMessage({
    header: header("CAM", stationId),
    cam: {
      generationDeltaTime: itsTime(time) % 65_536,
      camParameters: {
        basicContainer: { stationType, referencePosition: referencePosition(position) },
        highFrequencyContainer: {
          basicVehicleContainerHighFrequency: {
            heading: { headingValue: Math.round(heading * 10) % 3600, headingConfidence: 30 },
            speed: { speedValue: Math.round(speed * 100), speedConfidence: 50 },
            driveDirection: "forward",
            vehicleLength: { vehicleLengthValue: length, vehicleLengthConfidenceIndication: "noTrailerPresent" },
            vehicleWidth: width,
            // The position comes from a phone or an on-board unit, so all the rest is "unavailable".
            longitudinalAcceleration: { longitudinalAccelerationValue: 161, longitudinalAccelerationConfidence: 102 },
            curvature: { curvatureValue: 30_001, curvatureConfidence: "unavailable" },
            curvatureCalculationMode: "unavailable",
            yawRate: { yawRateValue: 32_767, yawRateConfidence: "unavailable" },
          },
        },
      },
    },
  });
}

/** A hazard that a vehicle reports where it is. */
export function encodeDenm(reporter: Sighting, hazard: (typeof HAZARDS)[number], time: number): Buffer {
  return encodeMessage({
    header: header("DENM", reporter.stationId),
    denm: {
      management: {
        actionID: { originatingStationID: reporter.stationId, sequenceNumber: 1 },
        detectionTime: itsTime(time),
        referenceTime: itsTime(time),
        eventPosition: referencePosition(reporter.position),
        relevanceDistance: "lessThan200m",
        relevanceTrafficDirection: "upstreamTraffic",
        validityDuration: 300,
        stationType: VEHICLES[reporter.kind].stationType,
      },
      situation: { informationQuality: 3, eventType: hazard },
    },
  });
}

function itsTime(time: number): number {
  return Math.max(0, time - ITS_EPOCH);
}

function referencePosition(position: Position): Denm["denm"]["management"]["eventPosition"] {
  return {
    ...position,
    positionConfidenceEllipse: { semiMajorConfidence: 400, semiMinorConfidence: 400, semiMajorOrientation: 0 },
    altitude: { altitudeValue: 800_001, altitudeConfidence: "unavailable" },
  };
}
