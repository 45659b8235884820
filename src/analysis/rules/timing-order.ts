import { formatDuration } from "../../kit/values/duration.js";
import type { Occurrence } from "../evidence.js";
import { defineRule } from "../rule.js";
import { Streak } from "../streak.js";
import { type Announcement, contradicts } from "../timeline/announcement.js";
import type { Misuse } from "../timeline/facts.js";
import type { Moment } from "../timeline/moment.js";
import type { SignalGroup } from "../timeline/signal-group.js";
import type { State } from "../timeline/state.js";
import { howOften, nameGroups } from "../words.js";

/** A contradiction that is repeated for this long is no slip between two updates. */
const PERSISTS_MS = 5000;
const FIELDS = { earliest: "minEndTime", likely: "likelyTime", latest: "maxEndTime" } as const;
const PAIRS = [
  ["earliest", "latest"],
  ["earliest", "likely"],
  ["likely", "latest"],
] as const;
const MISUSES: Record<Misuse, { kind: string; happened: string }> = {
  twice: { kind: "a group twice in one SPATEM", happened: "the SPATEM listed the group twice; only the first is read" },
  unorderedEvents: {
    kind: "events out of order",
    happened: "an event had an earlier minEndTime than the one before it",
  },
  zero: { kind: "a group with number 0", happened: 'the SPATEM had signalGroup 0, which means "unknown"' },
  notGreen: { kind: "group 255 without green", happened: 'signalGroup 255 means "always green", and was not green' },
};

export const timingOrder = defineRule({
  name: "timing-order",
  summary: "A state's earliest, likely and latest end are not in that order, or a SPATEM is badly formed",
  severity: "error if the wrong order lasts for 5 s, else warning",
  needs: ["SPATEM"],
  create: ({ tlc, report }) => {
    /** By group: the first of the announcements that have contradicted themselves up to now. */
    const open: (Announcement | undefined)[] = [];
    const close = (state: State, last: Moment): void => {
      const first = open[state.group.index];
      if (first) report(occurrence(state, first, last));
      open[state.group.index] = undefined;
    };
    const unstamped = new Streak(report, () => ({
      severity: "warning",
      kind: "marks in SPATEMs that have no time of their own",
      happened: "the SPATEM had no valid moy and timeStamp, so its predictions cannot be judged",
    }));
    return {
      onSpatem({ groups }, { hasOwnTime, isRegular, time }) {
        if (!hasOwnTime && isRegular && [...groups.values()].some(givesTiming)) unstamped.extend(time);
        else unstamped.end();
      },
      onMisuse(group, misuse, { time, isRegular }) {
        if (isRegular) report({ severity: "warning", time, groups: [group], ...MISUSES[misuse] });
      },
      onAnnouncement(state, announcement) {
        const { earliest, likely, latest, moment, before = moment } = announcement;
        const isWrong =
          contradicts(earliest, latest, moment) ||
          contradicts(earliest, likely, moment) ||
          contradicts(likely, latest, moment);
        if (isWrong && moment.isRegular) open[state.group.index] ??= announcement;
        else close(state, before);
      },
      onStateEnd: (state) => close(state, state.last),
      ongoing: () => [
        unstamped.ongoing,
        ...tlc.groups.map(({ index, state }) => {
          const first = open[index];
          return first && state && occurrence(state, first, state.last);
        }),
      ],
      describe({ kinds, count, groups }) {
        const faults = [...new Set(kinds.map(({ kind }) => kind))].join(", and ");
        return {
          message: `Announces ${faults}, ${howOften(count)}${groups.length > 0 ? `, in ${nameGroups(groups)}` : ""}`,
          details: { groups },
        };
      },
    };
  },
});

function givesTiming({ state }: SignalGroup): boolean {
  const { earliest, likely, latest } = state?.announcement ?? {};
  return (earliest ?? likely ?? latest) !== undefined;
}

function occurrence({ group }: State, announcement: Announcement, last: Moment): Occurrence {
  const { moment } = announcement;
  const [early, late] = PAIRS.find(([a, b]) => contradicts(announcement[a], announcement[b], moment)) ?? PAIRS[0];
  const by = (announcement[early]?.at ?? 0) - (announcement[late]?.at ?? 0);
  const lasted = last.clock - moment.clock;
  const size = Number.isFinite(by) ? formatDuration(by) : "up to an hour";
  return {
    severity: lasted >= PERSISTS_MS ? "error" : "warning",
    time: moment.time,
    until: last.time,
    kind: `${FIELDS[early]} after ${FIELDS[late]}`,
    worstMs: Number.isFinite(by) ? by : undefined,
    groups: [group],
    announced: [early, late].map((end) => `${FIELDS[end]} ${announcement[end]?.mark}`).join(" and "),
    happened: `the ${early} end lay ${size} after the ${late}, ${lasted > 0 ? `for ${formatDuration(lasted)}` : "in one SPATEM"}`,
  };
}
