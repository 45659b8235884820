import { aspectOf } from "../../its/signals.js";
import { formatDuration } from "../../kit/values/duration.js";
import { plural } from "../../kit/values/text.js";
import { MOST_EXAMPLES, type Occurrence } from "../evidence.js";
import { defineRule } from "../rule.js";
import type { Phase } from "../timeline/phases.js";
import { asksPriority, isRefusal, type PriorityRequest } from "../timeline/request.js";
import type { SignalGroup } from "../timeline/signal-group.js";
import { isInCycle } from "../timeline/state.js";
import { nameGroups } from "../words.js";

/** A granted request must stand this long before the lack of green is held against the controller. */
const PATIENCE_MS = 10_000;
/** One that was never cancelled must stand this long past its arrival. */
const OVERDUE_MS = 60_000;
const LEAST_REFUSALS = 5;
const EMERGENCY_ROLES: readonly (string | undefined)[] = ["emergency", "ambulance", "fire", "police"];

export const priorityNotServed = defineRule({
  name: "priority-not-served",
  summary: "A request is granted and never gets green, or five or more requests of a role are all refused",
  severity: "warning",
  needs: ["SREM", "SSEM"],
  create: ({ tlc, report }) => {
    /** By role: its refusals, of which the last stands for all further ones; or `null` once one was granted. */
    const refusals = new Map<string | undefined, Occurrence[] | null>();

    const noteOutcome = (request: PriorityRequest): void => {
      const { role, grantedAt, answer, askedAt } = request;
      const known = refusals.get(role);
      // A controller that has failed or is in standby has no priority to give.
      const isRegular = tlc.intersection(request.intersection)?.last?.isRegular ?? true;
      if (grantedAt !== undefined) refusals.set(role, null);
      else if (known !== null && isRegular && isRefusal(answer?.status)) {
        const kept = known ?? [];
        const count = 1 + (kept.length === MOST_EXAMPLES ? (kept.pop()?.count ?? 0) : 0);
        const happened = `the answer was ${answer?.status}, as for every request of role ${role}`;
        refusals.set(role, [...kept, { severity: "warning", kind: role, time: askedAt, count, request, happened }]);
      }
    };

    return {
      onRequestEnd(request) {
        if (!asksPriority(request)) return;
        noteOutcome(request);
        report(neverGreen(request));
      },
      ongoing: () => [...refusals.values()].flatMap((each) => (each && each.length >= LEAST_REFUSALS ? each : [])),
      describe({ kinds, groups }) {
        const parts = kinds.map(({ kind, count, groups }) =>
          kind === undefined
            ? `${plural(count, "granted request")} never got green, in ${nameGroups(groups)}`
            : `All ${plural(count, "request")} of role ${kind} were refused`,
        );
        return {
          message: parts.join(". "),
          details: { groups, refusedRoles: kinds.flatMap(({ kind }) => kind ?? []) },
        };
      },
    };
  },
});

function neverGreen(request: PriorityRequest): Occurrence | undefined {
  const { group, phases, askedAt, grantedAt, arrivalAt, cancelledAt, endedAt = askedAt } = request;
  if (!group || grantedAt === undefined || arrivalAt === undefined) return undefined;
  const until = Math.min(endedAt, request.refusedAt ?? endedAt, request.unseenFrom ?? endedAt);
  // Unless the vehicle cancelled, the request may have been about to get its green when we last saw it.
  const due = until === cancelledAt ? arrivalAt : arrivalAt + OVERDUE_MS;
  if (until - grantedAt < PATIENCE_MS || until <= due || !isHeldThroughout(phases, askedAt, until)) return undefined;
  if (EMERGENCY_ROLES.includes(request.role) && isAllRed(group, arrivalAt, until)) return undefined;
  return {
    severity: "warning",
    time: grantedAt,
    until,
    worstMs: until - grantedAt,
    groups: [group],
    request,
    announced: "granted",
    happened: `no green in the ${formatDuration(until - grantedAt)} that the request stood after that`,
  };
}

/** Whether we saw the group, without a hole, show nothing but red or amber. */
function isHeldThroughout(phases: readonly Phase[], from: number, until: number): boolean {
  const isHeld = ({ state }: Phase): boolean => isInCycle(state) && aspectOf(state).colour !== "green";
  const isSeen = phases.every((phase, at) => phase.from > until || phase.from <= (phases[at - 1]?.until ?? from));
  return isSeen && phases.every(isHeld) && (phases.at(-1)?.until ?? from) >= until;
}

/** Some controllers serve an emergency vehicle by stopping all other traffic. */
function isAllRed({ intersection }: SignalGroup, from: number, until: number): boolean {
  return [...intersection.groups.values()].every((group) =>
    group.phasesIn({ from, until }).every(({ state }) => aspectOf(state).colour !== "green"),
  );
}
