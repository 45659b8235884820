import { formatDuration } from "../../kit/values/duration.js";
import { plural } from "../../kit/values/text.js";
import type { Occurrence } from "../evidence.js";
import { defineRule } from "../rule.js";
import { ABANDONED_MS } from "../timeline/limits.js";
import { asksPriority, type PriorityRequest } from "../timeline/request.js";

export const unansweredRequest = defineRule({
  name: "unanswered-request",
  summary: "A request from a role that can have priority gets no SSEM in time",
  severity: "error if a first request gets no answer at all, else warning",
  needs: ["SREM", "SSEM"],
  limits: {
    answerTime: { flag: "max-answer-time", text: "longest wait for the answer to a priority request", default: 2000 },
  },
  create: ({ tlc, limits, report }) => {
    /** Requests that we met as an update early in a watch. They may have been answered before it. */
    const joinedMidway = (request: PriorityRequest): boolean =>
      request.requestType === "priorityRequestUpdate" && request.askedAt - watchedSince < ABANDONED_MS;
    let watchedSince = 0;

    const occurrence = (request: PriorityRequest, until: number, worstMs: number): Occurrence | undefined => {
      if (worstMs <= limits.answerTime || !asksPriority(request) || joinedMidway(request)) return undefined;
      const isError = !request.answer && request.requestType === "priorityRequest";
      return {
        severity: isError ? "error" : "warning",
        time: request.askedAt,
        until,
        kind: request.answer ? "late" : "never",
        worstMs,
        request,
        announced: `an answer within ${formatDuration(limits.answerTime)}`,
        happened: `${request.answer ? "the answer came after" : "no answer came in"} ${formatDuration(worstMs)}`,
      };
    };
    /** A wait counts for as long as the request stood and we would have heard the answer. */
    const unanswered = (request: PriorityRequest, now: number): Occurrence | undefined => {
      const { askedAt, heardAt, cancelledAt = now, unseenFrom = now } = request;
      const until = Math.min(now, cancelledAt, unseenFrom, heardAt + ABANDONED_MS);
      return occurrence(request, until, until - askedAt);
    };
    /** The answer may be held up on its way to us, so an open request has waited only as far as later SPATEMs show. */
    const caughtUpTo = ({ askedAt, first }: PriorityRequest): number =>
      askedAt + Math.max(0, ...tlc.intersections.map(({ last }) => (last?.published ?? 0) - first.published));

    return {
      onWatchStart(time) {
        watchedSince = time;
      },
      onAnswer(request, time) {
        const isTimed = request.unseenFrom === undefined;
        report(isTimed ? occurrence(request, time, request.answer?.afterMs ?? 0) : unanswered(request, time));
      },
      onRequestEnd(request) {
        if (!request.answer) report(unanswered(request, request.endedAt ?? request.askedAt));
      },
      ongoing: (now) =>
        tlc.requests.open.map((request) =>
          request.answer || request.endedAt ? undefined : unanswered(request, Math.min(now, caughtUpTo(request))),
        ),
      describe({ kinds, worstMs = 0 }) {
        const [never = 0, late = 0] = ["never", "late"].map((way) =>
          kinds.reduce((sum, { kind, count }) => sum + (kind === way ? count : 0), 0),
        );
        const ways = [
          never > 0 && `${plural(never, "request")} had no answer`,
          late > 0 &&
            `${plural(late, "request")} had an answer only after more than ${formatDuration(limits.answerTime)}`,
        ];
        const message = `${ways.filter(Boolean).join(" and ")}; longest wait ${formatDuration(worstMs)}`;
        return { message, details: { unanswered: never, late } };
      },
    };
  },
});
