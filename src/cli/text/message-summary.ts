import type { Cam, Denm, Mapem, Message, Spatem, Srem, Ssem } from "../../its/message.js";
import { accessPoint, vehicleKind, vehicleName } from "../../its/priority.js";
import { intersectionKey } from "../../its/signals.js";
import { messageTime } from "../../its/timing.js";
import { formatDuration } from "../../kit/values/duration.js";
import { plural } from "../../kit/values/text.js";
import { CAUSES, inWords, STATION_TYPES } from "./vocabulary.js";

const UNAVAILABLE = { latitude: 900_000_001, longitude: 1_800_000_001, speed: 16_383, heading: 3601, schedule: -122 };
const DEGREES_PER_UNIT = 1e-7;
const KMH_PER_UNIT = 0.036;
const SCHEDULE_UNIT_MS = 10_000;

/** What a message says, in an operator's terms. `near` is about when it was sent. The text is not yet printable. */
export function summariseMessage(message: Exclude<Message, Spatem>, near: number): string {
  if ("map" in message) return summariseMap(message);
  if ("srm" in message) return summariseRequest(message, near);
  if ("ssm" in message) return summariseAnswer(message);
  return "cam" in message ? summariseAwareness(message) : summariseHazard(message);
}

function phrase(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(", ");
}

function summariseMap({ map }: Mapem): string {
  const places = (map.intersections ?? []).map(({ name, id, revision, laneSet }) => {
    const groups = new Set(
      laneSet.flatMap((lane) => lane.connectsTo?.flatMap(({ signalGroup }) => signalGroup ?? []) ?? []),
    );
    const contents = phrase(
      plural(laneSet.length, "lane"),
      plural(groups.size, "signal group"),
      `revision ${revision}`,
    );
    return `${name ?? `intersection ${intersectionKey(id)}`}: ${contents}`;
  });
  const segments = map.roadSegments ? [plural(map.roadSegments.length, "road segment")] : [];
  return [...places, ...segments].join("; ") || `no intersection, revision ${map.msgIssueRevision}`;
}

const REQUEST_VERBS: Readonly<Record<string, string>> = {
  priorityRequest: "asks for priority",
  priorityRequestUpdate: "updates its request",
  priorityCancellation: "cancels its request",
};

function summariseRequest({ srm }: Srem, near: number): string {
  const { id, type, routeName, ocit, transitSchedule = UNAVAILABLE.schedule } = srm.requestor;
  const line = routeName?.replace(/^(line|lijn) /i, "") ?? ocit?.line;
  const who = `${inWords(vehicleKind(type))} ${vehicleName(id)}${line === undefined ? "" : ` of line ${line}`}`;
  const sentAt = messageTime(srm.timeStamp, srm.second, near) ?? near;
  const asks = (srm.requests ?? []).map(({ request, minute, second }) => {
    const arrival = messageTime(minute, second, sentAt);
    const due = arrival !== undefined && arrival >= sentAt && `due in ${Math.round((arrival - sentAt) / 1000)}s`;
    return phrase(
      `${REQUEST_VERBS[request.requestType] ?? "sends an unknown request"} on ${accessPoint(request.inBoundLane)}`,
      due,
    );
  });
  const isOffSchedule = transitSchedule !== 0 && transitSchedule !== UNAVAILABLE.schedule;
  const schedule = `${formatDuration(Math.abs(transitSchedule) * SCHEDULE_UNIT_MS)} ${transitSchedule < 0 ? "late" : "early"}`;
  return phrase(`${who} ${asks.join("; ") || "asks for nothing"}`, isOffSchedule && schedule);
}

function summariseAnswer({ ssm }: Ssem): string {
  const answers = ssm.status
    .flatMap(({ sigStatus }) => sigStatus)
    .map(({ status, requester, inboundOn, regional }) => {
      const who =
        requester && ` for ${inWords(vehicleKind(requester.typeData ?? requester))} ${vehicleName(requester.id)}`;
      const reasons = (regional ?? []).flatMap(({ regExtValue: value }) =>
        typeof value === "object" && "rejectedReason" in value && value.rejectedReason
          ? inWords(value.rejectedReason)
          : [],
      );
      return phrase(`${inWords(status)}${who ?? ""} on ${accessPoint(inboundOn)}`, ...reasons);
    });
  return answers.join("; ");
}

function position({ latitude, longitude }: { latitude: number; longitude: number }): string {
  if (latitude === UNAVAILABLE.latitude || longitude === UNAVAILABLE.longitude) return "an unknown position";
  return [latitude, longitude].map((value) => (value * DEGREES_PER_UNIT).toFixed(5)).join(",");
}

function summariseAwareness({ header, cam }: Cam): string {
  const { basicContainer, highFrequencyContainer: container } = cam.camParameters;
  const motion =
    "basicVehicleContainerHighFrequency" in container ? container.basicVehicleContainerHighFrequency : undefined;
  const speed = motion?.speed.speedValue ?? UNAVAILABLE.speed;
  const heading = motion?.heading.headingValue ?? UNAVAILABLE.heading;
  return phrase(
    `${STATION_TYPES[basicContainer.stationType] ?? "station"} ${header.stationId} at ${position(basicContainer.referencePosition)}`,
    speed !== UNAVAILABLE.speed && `${Math.round(speed * KMH_PER_UNIT)} km/h`,
    heading !== UNAVAILABLE.heading && `heading ${Math.round(heading / 10) % 360}°`,
  );
}

function summariseHazard({ denm: { management, situation } }: Denm): string {
  const { causeCode, subCauseCode } = situation?.eventType ?? {};
  const hazard = causeCode === undefined ? "event" : `${CAUSES[causeCode] ?? "hazard"} (${causeCode}/${subCauseCode})`;
  const ended = management.termination && (management.termination === "isCancellation" ? "cancelled: " : "denied: ");
  return phrase(
    `${ended ?? ""}${hazard} at ${position(management.eventPosition)}`,
    !!management.validityDuration && `valid for ${formatDuration(management.validityDuration * 1000)}`,
  );
}
