import type { ChalkInstance } from "chalk";
import wrap from "wrap-ansi";
import { isObject } from "../../kit/values/json.js";
import { plural, printable } from "../../kit/values/text.js";
import type { PayloadRecord } from "../../records/record.js";
import { type Page, summarise } from "./record-summary.js";

type Meaning = (value: number) => string | undefined;

const pad = (value: number, digits: number): string => String(value).padStart(digits, "0");
const scaled =
  (unit: string, scale: number, digits: number, unavailable: number): Meaning =>
  (value) =>
    value === unavailable ? "unavailable" : `${(value * scale).toFixed(digits)}${unit}`;

const timeMark: Meaning = (mark) => {
  if (mark >= 36_000) return mark === 36_000 ? "over an hour" : "unknown";
  return `hh:${pad(Math.floor(mark / 600), 2)}:${((mark % 600) / 10).toFixed(1).padStart(4, "0")}`;
};
const minuteOfTheYear: Meaning = (minute) =>
  minute >= 527_040
    ? "invalid"
    : `day ${Math.floor(minute / 1440) + 1}, ${pad(Math.floor(minute / 60) % 24, 2)}:${pad(minute % 60, 2)} UTC`;
const latitude = scaled("°", 1e-7, 7, 900_000_001);
const longitude = scaled("°", 1e-7, 7, 1_800_000_001);

/** How to explain a field's value, for the field names that mean the same in all messages. */
const MEANINGS: Readonly<Record<string, Meaning>> = {
  startTime: timeMark,
  minEndTime: timeMark,
  maxEndTime: timeMark,
  likelyTime: timeMark,
  nextTime: timeMark,
  moy: minuteOfTheYear,
  minute: minuteOfTheYear,
  latitude,
  lat: latitude,
  longitude,
  long: longitude,
  lon: longitude,
  speedValue: scaled(" km/h", 0.036, 1, 16_383),
  headingValue: scaled("°", 0.1, 1, 3601),
  altitudeValue: scaled(" m", 0.01, 2, 800_001),
};

/** A message with every field, under a line that names it and a summary. */
export function messageTree(record: PayloadRecord, showsBytes: boolean, page: Page): string {
  const { color, width } = page;
  const { message } = record;
  const summary = summarise(record, { color, width: Number.POSITIVE_INFINITY });
  const fields = { ...message, ...(showsBytes || !message ? { payload: record.payload.toString("hex") } : {}) };
  const title = `${color.bold(record.type)}${message ? ` version ${message.header.protocolVersion}` : ""}, ${plural(record.size, "byte")}`;
  return `${[title, Number.isFinite(width) ? wrap(summary, width) : summary, ...branches(fields, "", color)].join("\n")}\n`;
}

function branches(node: object, indent: string, color: ChalkInstance): string[] {
  const entries: [string, unknown][] = Object.entries(node);
  return entries.flatMap(([key, value], index) => {
    const isLast = index === entries.length - 1;
    const label = color.dim(`${indent}${isLast ? "└ " : "├ "}`) + color.cyan(Array.isArray(node) ? `[${key}]` : key);
    if (isObject(value) || Array.isArray(value))
      return [label, ...branches(value, indent + (isLast ? "  " : "│ "), color)];
    const meaning = typeof value === "number" && Object.hasOwn(MEANINGS, key) ? MEANINGS[key]?.(value) : undefined;
    return `${label}: ${printable(String(value))}${meaning ? color.dim(` (${meaning})`) : ""}`;
  });
}
