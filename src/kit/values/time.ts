import { UsageError } from "../errors.js";
import { parseDuration } from "./duration.js";
import { quote } from "./text.js";

type CalendarDay = readonly [year: number, month: number, day: number];

const DAY_MS = 86_400_000;
const DAY = String.raw`today|yesterday|\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}`;
const CLOCK = String.raw`(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?`;
const ZONE = String.raw`z|utc|[+-](?:0\d|1[0-4])(?::?[0-5]\d)?`;
const MOMENT = new RegExp(`^(${DAY})?(?:(?:^|t|,? +)${CLOCK} ?(${ZONE})?)?$`);
const BASIC_ISO = /^(\d{4})(\d\d)(\d\d)t(\d\d)(\d\d)(\d\d)/;
const FORMS = 'Write it like 2026-03-02T08:15:00Z, "2026-03-02 08:15", 25-03-2026, yesterday or "2h ago".';

/**
 * Parses a time as people type it, to UTC milliseconds. Without a zone it is local time, and a date alone means the
 * start of that day.
 */
export function parseTime(text: string, now = Date.now()): number {
  const typed = text.trim().toLowerCase().replace(BASIC_ISO, "$1-$2-$3t$4:$5:$6");
  if (typed === "now") return now;
  if (typed.endsWith(" ago")) return now - parseDuration(typed.slice(0, -4));
  if (/^\d{13}$/.test(typed)) return Number(typed);
  const match = typed ? MOMENT.exec(typed) : null;
  if (!match) throw new UsageError(`${quote(text)} is not a date or time`, { hint: FORMS });

  const [, dayText = "today", hours = "0", minutes = "0", seconds = "0", fraction = "", zone] = match;
  const [year, month, day] = calendarDay(dayText, now);
  const midnight = new Date(Date.UTC(year, month - 1, day));
  const isDate = midnight.getUTCFullYear() === year && midnight.getUTCMonth() === month - 1;
  if (!isDate || Number(hours) > 23 || Number(minutes) > 59 || Number(seconds) > 59) {
    throw new UsageError(`${quote(text)} does not exist on the ${isDate ? "clock" : "calendar"}`, { hint: FORMS });
  }
  const milliseconds = Number(fraction.padEnd(3, "0").slice(0, 3));
  const wall = midnight.setUTCHours(Number(hours), Number(minutes), Number(seconds), milliseconds);
  return zone === undefined ? fromLocal(wall, text) : wall - zoneOffset(zone);
}

function calendarDay(text: string, now: number): CalendarDay {
  if (text === "today" || text === "yesterday") {
    const date = new Date(now);
    if (text === "yesterday") date.setDate(date.getDate() - 1);
    return [date.getFullYear(), date.getMonth() + 1, date.getDate()];
  }
  const [first = 0, second = 0, third = 0] = text.split(/[-/.]/).map(Number);
  if (/^\d{4}/.test(text)) return [first, second, third];
  if (first > 12 || first === second) return [third, second, first];
  if (second > 12) return [third, first, second];
  throw new UsageError(`${quote(text)} is ambiguous: either number can be the day or the month`, {
    hint: `Write ${third}-${pad(second)}-${pad(first)} for day first, or ${third}-${pad(first)}-${pad(second)} for month first.`,
  });
}

function zoneOffset(zone: string): number {
  const [, sign, hours = 0, minutes = 0] = /([+-])(\d\d):?(\d\d)?/.exec(zone) ?? [];
  return (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
}

function localOffset(time: number): number {
  return -new Date(time).getTimezoneOffset() * 60_000;
}

/**
 * The moment at which local clocks show `wall`. It throws if a change of daylight saving skips or repeats that time.
 */
function fromLocal(wall: number, text: string): number {
  const offsets = [...new Set([localOffset(wall - DAY_MS), localOffset(wall + DAY_MS)])];
  const [offset, other] = offsets.filter((candidate) => localOffset(wall - candidate) === candidate);
  if (offset !== undefined && other === undefined) return wall - offset;
  const forms = offsets.map((each) => new Date(wall).toISOString().slice(0, 19) + formatOffset(each));
  const cause =
    offset === undefined ? "does not exist here: daylight saving skips" : "is ambiguous: daylight saving repeats";
  throw new UsageError(`${quote(text)} ${cause} that hour`, { hint: `Add the zone: ${forms.join(" or ")}.` });
}

function formatOffset(offset: number): string {
  const minutes = Math.abs(offset) / 60_000;
  return `${offset < 0 ? "-" : "+"}${pad(Math.floor(minutes / 60))}:${pad(minutes % 60)}`;
}

function pad(value: number): string {
  return String(value).padStart(2, "0");
}

function localIso(time: number): string {
  return new Date(time + localOffset(time)).toISOString();
}

/** "2026-03-02 08:15:04", in local time. */
export function formatLocalTime(time: number): string {
  return localIso(time).slice(0, -5).replace("T", " ");
}

/** "08:15:04.120", in local time. */
export function formatClock(time: number): string {
  return localIso(time).slice(-13, -1);
}
