import type { IntersectionReferenceId, SignalRequestPackage, SignalStatusPackage, Srem } from "../../its/message.js";
import type { Arrival } from "./moment.js";
import type { Phase } from "./phases.js";
import type { SignalGroup } from "./signal-group.js";

export type AnswerStatus = SignalStatusPackage["status"];

const REFUSALS: readonly AnswerStatus[] = ["rejected", "maxPresence", "reserviceLocked"];
const PRIORITY_ROLES: readonly string[] = [
  ...["publicTransport", "transit", "tram"],
  ...["emergency", "ambulance", "fire", "police", "roadRescue", "safetyCar", "military"],
  ...["truck", "specialTransport", "dangerousGoods", "roadWork"],
];

/** The story of one priority request. Its times are those of receipt, and it changes until `onRequestEnd`. */
export interface PriorityRequest {
  readonly intersection: IntersectionReferenceId;
  readonly vehicle: string;
  readonly id: number;
  readonly role: string | undefined;
  /** Such as "bus". */
  readonly kind: string;
  /** Its `routeName`. */
  readonly route: string | undefined;
  /** The first SREM that we heard. Its `requestType` is an update if the request began before we listened. */
  readonly first: Arrival;
  readonly requestType: SignalRequestPackage["request"]["requestType"];
  readonly askedAt: number;
  /** From its latest SREM, not counting a cancellation. `inbound` is such as "approach 2". */
  requestor: Srem["srm"]["requestor"];
  asked: SignalRequestPackage["request"];
  inbound: string;
  /** The arrival that it last announced. */
  arrivalAt: number | undefined;
  /** Its latest SREM or SSEM. */
  heardAt: number;
  /** The latest answer, and how long the first one took at the exchange. */
  answer: (SignalStatusPackage & { afterMs: number }) | undefined;
  grantedAt: number | undefined;
  /** Since when the status has been a refusal. */
  refusedAt: number | undefined;
  cancelledAt: number | undefined;
  /** From this time on messages may have passed us by, because our watch ended or an SSEM did not decode. */
  unseenFrom: number | undefined;

  // The rest is filled in for `onRequestEnd`.
  /** When it was cancelled, or given up for lack of news, or the input ended. */
  endedAt: number | undefined;
  /** The signal groups that it can mean by the MAPEM, and the group itself if there is exactly one. */
  signalGroups: readonly number[];
  group: SignalGroup | undefined;
  /** What that group showed from the first SREM to the end. A hole between two phases is time that we did not see. */
  phases: readonly Phase[];
  /** When the group was first green in that time, which is `askedAt` if it was green already. Unknown after a hole. */
  greenAt: number | undefined;
  /** What it showed at `arrivalAt`, if we saw that. */
  stateOnArrival: Phase["state"] | undefined;
}

export function isRefusal(status: AnswerStatus | undefined): boolean {
  return status !== undefined && REFUSALS.includes(status);
}

/** Cars and cyclists send SREMs too, but only to announce their direction. */
export function asksPriority({ role = "", requestType }: PriorityRequest): boolean {
  return PRIORITY_ROLES.includes(role) && requestType !== "priorityRequestTypeReserved";
}
