import type { Finding } from "../../analysis/analysis.js";
import type { Occurrence, Severity } from "../../analysis/evidence.js";
import type { Rule } from "../../analysis/rules/index.js";
import type { Tlc } from "../../analysis/timeline/tlc.js";
import { intersectionKey } from "../../its/signals.js";
import { isoTime } from "../../records/event.js";

/** A finding as it is printed. Its times are ISO 8601. */
export interface PlainFinding {
  tlc: string;
  rule: Rule;
  severity: Severity;
  message: string;
  first: string;
  last: string;
  count: number;
  worstMs: number | null;
  name: string | null;
  details?: object;
  examples: PlainExample[];
}

/** One occurrence, as a supplier needs it to find the moment in the controller's own log. */
export interface PlainExample {
  time: string;
  until: string;
  intersection: string | null;
  /** The name of the signal group, or of the first of several. */
  group: string | null;
  groups: { intersection: string; signalGroup: number; name: string }[];
  request: { vehicle: string; requestId: number; role: string | null; line: string | null; inbound: string } | null;
  announced: string | null;
  happened: string;
  sizeMs: number | null;
}

function plainExample(occurrence: Occurrence): PlainExample {
  const { time, until = time, groups = [], request, announced, happened, worstMs } = occurrence;
  const place = occurrence.intersection ?? groups[0]?.intersection.id ?? request?.intersection;
  return {
    time: isoTime(time),
    until: isoTime(until),
    intersection: place ? intersectionKey(place) : null,
    group: groups[0]?.name ?? null,
    groups: groups.map(({ intersection, id, name }) => ({
      intersection: intersectionKey(intersection.id),
      signalGroup: id,
      name,
    })),
    request: request
      ? {
          vehicle: request.vehicle,
          requestId: request.id,
          role: request.role ?? null,
          line: request.route ?? null,
          inbound: request.inbound,
        }
      : null,
    announced: announced ?? null,
    happened,
    sizeMs: worstMs ?? null,
  };
}

export function plainFinding(tlc: Tlc, { rule, severity, message, details, evidence }: Finding): PlainFinding {
  return {
    tlc: tlc.id,
    rule,
    severity,
    message,
    first: isoTime(evidence.first),
    last: isoTime(evidence.last),
    count: evidence.count,
    worstMs: evidence.worstMs ?? null,
    name: tlc.name ?? null,
    details,
    examples: evidence.examples.map(plainExample),
  };
}
