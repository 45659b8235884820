// The tables of `map show`.
import type { Output } from "../../kit/output/output.js";
import type { Column } from "../../kit/output/table.js";
import { plural, printable } from "../../kit/values/text.js";
import { formatLocalTime } from "../../kit/values/time.js";
import { inWords } from "../text/vocabulary.js";
import type { ListName } from "./lists.js";
import type { MapRows, Row } from "./rows.js";

type Layout = Partial<Column<Row>>;

const RIGHT: Layout = { align: "right" };
const spaced = (value: unknown): unknown => (Array.isArray(value) ? value.join(" ") : value);
const field = (header: string, name: string, layout?: Layout): Column<Row> => ({
  header,
  value: (row) => spaced(row[name]),
  ...layout,
});
const way = (from: unknown, to: unknown): string | null => (from === null ? null : `${from} > ${to}`);

const COLUMNS: Record<Exclude<ListName, "intersections">, Column<Row>[]> = {
  groups: [
    field("Group", "group"),
    field("Id", "signalGroup", RIGHT),
    field("Kind", "kind"),
    field("Lanes", "lanes"),
    { header: "Min G/A/R", value: minimumTimes },
    field("Conflicts with", "conflictsWith", { narrow: "below" }),
  ],
  lanes: [
    field("Lane", "laneID", RIGHT),
    field("Name", "laneName"),
    {
      header: "Type",
      value: ({ type, transit, revocable }) =>
        (type === "vehicle" && transit ? "bus" : inWords(String(type))) + (revocable ? ", revocable" : ""),
    },
    field("Use", "direction"),
    { header: "Approach", value: (row) => row.ingressApproach ?? row.egressApproach, align: "right", narrow: "drop" },
    {
      header: "Length",
      value: ({ lengthM }) => (lengthM !== null ? `${Math.round(Number(lengthM))} m` : null),
      align: "right",
    },
    field("Groups", "groups"),
  ],
  connections: [
    field("From", "fromLane", RIGHT),
    {
      header: "To",
      value: ({ toLane, toIntersection }) => (toIntersection ? `${toLane} of ${toIntersection}` : toLane),
    },
    { header: "Manoeuvre", value: ({ maneuvers }) => (Array.isArray(maneuvers) ? maneuvers.join(", ") : null) },
    { header: "Group", value: ({ group, signalGroup }) => (signalGroup === 255 ? "always green" : group) },
    field("Id", "connectionID", RIGHT),
    field("User class", "userClass", RIGHT),
  ],
  conflicts: [
    field("Group", "group"),
    {
      header: "With",
      value: ({ intersection, otherIntersection: other, otherGroup }) =>
        other === intersection ? otherGroup : `${otherGroup} of ${other}`,
    },
    field("Paths", "paths"),
    { header: "Lanes", value: ({ fromLane, toLane }) => way(fromLane, toLane) },
    { header: "Other lanes", value: ({ otherFromLane, otherToLane }) => way(otherFromLane, otherToLane) },
    { header: "Declared", value: ({ declared }) => (declared === null ? null : declared ? "yes" : "no") },
  ],
  faults: [
    field("Severity", "severity", {
      style: ({ severity }, color) => (severity === "error" ? color.red : color.yellow),
    }),
    field("Fault", "message", { narrow: "below" }),
  ],
};

/** For each intersection a heading, and under it the lists that have rows. */
export async function printTables(out: Output, rows: MapRows, lists: readonly ListName[]): Promise<void> {
  const tables = lists.flatMap((list) => (list === "intersections" ? [] : { list, all: rows.list(list) }));
  for (const [index, about] of rows.list("intersections").entries()) {
    await out.write((index > 0 ? "\n" : "") + heading(out, rows, about));
    for (const { list, all } of tables) {
      const own = all.filter(({ intersection }) => intersection === about.intersection);
      if (own.length === 0 && list === "faults" && tables.length > 1) continue;
      const noun = list === "groups" ? "signal group" : list.slice(0, -1);
      await out.write(`\n${out.color.bold(own.length > 0 ? plural(own.length, noun) : `No ${noun}s`)}\n`);
      const used = COLUMNS[list].filter((column) => own.some((row) => (column.value(row) ?? "") !== ""));
      if (own.length > 0) await out.table(own, used);
    }
  }
}

function heading({ color }: Output, { known: { topology } }: MapRows, about: Row): string {
  const { tlc, name, intersection, intersectionName, streets, revision, latitude, longitude, time } = about;
  const title = [tlc, name, `intersection ${intersection}`, intersectionName !== name && intersectionName];
  const source = topology ? `Topology version ${topology.version ?? "unknown"}` : `MAPEM revision ${revision}`;
  const when = typeof time === "string" ? `${topology ? " of" : ", seen"} ${formatLocalTime(Date.parse(time))}` : "";
  const place = latitude === null ? "no position" : `at ${latitude}, ${longitude}`;
  const lines = [streets, `${source}${when}, ${place}`].flatMap((line) => (line ? printable(String(line)) : []));
  return `${[color.bold(printable(title.filter(Boolean).join("  "))), ...lines].join("\n")}\n`;
}

/** The least green, amber and red that a topology declares, such as "4/3/2 s". */
function minimumTimes({ minGreenMs, minAmberMs, minRedMs }: Row): string | null {
  const times = [minGreenMs, minAmberMs, minRedMs].map((ms) => (typeof ms === "number" ? ms / 1000 : "-"));
  return times.every((time) => time === "-") ? null : `${times.join("/")} s`;
}
