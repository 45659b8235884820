// The types of ISO TS 19091 that SPATEM, MAPEM, SREM and SSEM share.
import {
  choice,
  extensible,
  ia5String,
  integer,
  type Layout,
  optional,
  type Regional,
  regional,
  sequence,
  sequenceOf,
} from "../uper/layout.js";
import { Altitude, Byte, Latitude, Longitude } from "./common.js";

/** The list of regional extensions with which most types end; see `regional` for the arguments. */
export function regionals<Current = never, Early = never>(
  current?: Layout<Current>,
  early?: Layout<Early>,
): Layout<Regional<NoInfer<Current | Early>>[]> {
  return sequenceOf(regional(current, early), 1, 4);
}

export const Angle = integer(0, 28800);
export const ApproachId = integer(0, 15);
export const DescriptiveName = ia5String(1, 63);
export const DSecond = integer(0, 65535);
export const FuelType = integer(0, 15);
export const IntersectionId = integer(0, 65535);
export const LaneConnectionId = Byte;
export const LaneId = Byte;
export const MinuteOfTheYear = integer(0, 527040);
export const MsgCount = integer(0, 127);
export const RestrictionClassId = Byte;
export const SignalGroupId = Byte;
export const Velocity = integer(0, 8191);

export const IntersectionReferenceId = sequence({ region: optional(integer(0, 65535)), id: IntersectionId });

export const Position3D = extensible.sequence({
  lat: Latitude,
  long: Longitude,
  elevation: optional(integer(-4096, 61439)),
  regional: optional(regionals(extensible.sequence({ altitude: Altitude }))),
});

/** Centimetres, signed, in so many bits. */
export function offset(width: number): Layout<number> {
  return integer(-(2 ** (width - 1)), 2 ** (width - 1) - 1);
}

function offsetXy(width: number): Layout<{ x: number; y: number }> {
  return sequence({ x: offset(width), y: offset(width) });
}

export const NodeOffsetPointXy = choice({
  "node-XY1": offsetXy(10),
  "node-XY2": offsetXy(11),
  "node-XY3": offsetXy(12),
  "node-XY4": offsetXy(13),
  "node-XY5": offsetXy(14),
  "node-XY6": offsetXy(16),
  "node-LatLon": sequence({ lon: Longitude, lat: Latitude }),
  regional: regional(),
});

export const PrioritizationResponseStatus = extensible.enumerated([
  "unknown",
  "requested",
  "processing",
  "watchOtherTraffic",
  "granted",
  "rejected",
  "maxPresence",
  "reserviceLocked",
]);
