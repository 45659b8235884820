import type {
  Cam,
  Denm,
  IntersectionReferenceId,
  Ivim,
  Mapem,
  Message,
  Spatem,
  Srem,
  Ssem,
} from "../../its/message.js";
import { accessPoint, lineOf, scheduleOf, vehicleKind, vehicleName } from "../../its/priority.js";
import { intersectionKey } from "../../its/signals.js";
import { messageTime } from "../../its/timing.js";
import { formatDuration } from "../../kit/values/duration.js";
import { plural } from "../../kit/values/text.js";
import { summariseSigns } from "./message-signs.js";
import { CAUSES, inWords, STATION_TYPES } from "./vocabulary.js";

const UNAVAILABLE = { latitude: 900_000_001, longitude: 1_800_000_001, speed: 16_383, heading: 3601 };
const DEGREES_PER_UNIT = 1e-7;
const KMH_PER_UNIT = 0.036;
/**
 * A vehicle asks for priority at most a few minutes ahead, so an arrival time further from its request is implausible.
 */
const FURTHEST_ARRIVAL_MS = 15 * 60_000;

/**
 * Summarises a message in an operator's terms. `near` is roughly when it was sent, if that is known. Pass the result
 * through `printable` before it goes to a terminal.
 */
export function summariseMessage(message: Exclude<Message, Spatem>, near: number | null): string {
  if ("map" in message) return summariseMap(message);
  if ("srm" in message) return summariseRequest(message, near);
  if ("ssm" in message) return summariseAnswer(message);
  if ("ivi" in message) return summariseIvi(message);
  if ("cam" in message) return summariseAwareness(message);
  if ("denm" in message) return summariseHazard(message);
  // A type needs no summary of its own.
  return `from station ${(message as Message).header.stationId}`;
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

function summariseRequest({ srm }: Srem, near: number | null): string {
  const { id, type } = srm.requestor;
  const line = lineOf(srm.requestor);
  const who = `${inWords(vehicleKind(type))} ${vehicleName(id)}${line === undefined ? "" : ` of line ${line}`}`;
  const sentAt = messageTime(srm.timeStamp, srm.second, near ?? Date.now()) ?? near;
  const at = namingIfSeveral((srm.requests ?? []).map(({ request }) => request.id));
  const asks = (srm.requests ?? []).map(({ request, minute, second }) => {
    const due = sentAt !== null && describeArrival(messageTime(minute, second, sentAt), sentAt);
    return phrase(
      `${REQUEST_VERBS[request.requestType] ?? "sends an unknown request"} on ${accessPoint(request.inBoundLane)}${at(request.id)}`,
      due,
    );
  });
  const aheadMs = scheduleOf(srm.requestor) ?? 0;
  const schedule = `${formatDuration(Math.abs(aheadMs))} ${aheadMs < 0 ? "late" : "early"}`;
  return phrase(`${who} ${asks.join("; ") || "asks for nothing"}`, aheadMs !== 0 && schedule);
}

function describeArrival(arrival: number | undefined, sentAt: number): string | undefined {
  if (arrival === undefined) return undefined;
  const ahead = arrival - sentAt;
  if (Math.abs(ahead) <= FURTHEST_ARRIVAL_MS) return ahead < 0 ? undefined : `due in ${Math.round(ahead / 1000)}s`;
  return `implausible arrival time (${formatDuration(Math.abs(ahead))} ${ahead < 0 ? "ago" : "ahead"})`;
}

/** Returns a function that gives " of intersection 12", or nothing if the message is about only one intersection. */
function namingIfSeveral(ids: readonly IntersectionReferenceId[]): (id: IntersectionReferenceId) => string {
  const isSeveral = ids.length > 1 && new Set(ids.map(intersectionKey)).size > 1;
  return (id) => (isSeveral ? ` of intersection ${intersectionKey(id)}` : "");
}

function summariseAnswer({ ssm }: Ssem): string {
  const at = namingIfSeveral(ssm.status.map(({ id }) => id));
  const answers = ssm.status
    .flatMap(({ id, sigStatus }) => sigStatus.map((answer) => ({ ...answer, id })))
    .map(({ id, status, requester, inboundOn, regional }) => {
      const who =
        requester && ` for ${inWords(vehicleKind(requester.typeData ?? requester))} ${vehicleName(requester.id)}`;
      const reasons = (regional ?? []).flatMap(({ regExtValue: value }) =>
        typeof value === "object" && "rejectedReason" in value && value.rejectedReason
          ? inWords(value.rejectedReason)
          : [],
      );
      return phrase(`${inWords(status)}${who ?? ""} on ${accessPoint(inboundOn)}${at(id)}`, ...reasons);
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

function summariseIvi(message: Ivim): string {
  const [place] = (message.ivi.optional ?? []).flatMap((each) => ("glc" in each ? each.glc.referencePosition : []));
  return phrase(summariseSigns(message), place && `at ${position(place)}`);
}
