import { UsageError } from "../../../kit/errors.js";
import { cellText, flatten, isObject, type JsonObject, jsonProblem, tryJson } from "../../../kit/values/json.js";
import { cleanCell, holdsData, MOST_COLUMNS, type Row, TYPICAL } from "./row.js";

/** The rows of JSON, NDJSON or GeoJSON. Objects get a header row that names their fields. */
export function jsonRows(text: string, name: string): Row[] {
  const items = itemsOf(parseDocument(text, name)).map(propertiesOf);
  const objects = items.map((item) => flatten(isObject(item) ? item : { tlc: item }));
  const fields = [...new Set(objects.flatMap((each) => [...each.keys()]))];
  if (fields.length > MOST_COLUMNS) throw new UsageError(`${name} has more than ${MOST_COLUMNS} fields`);
  const rows = items.every(Array.isArray)
    ? items
    : [fields, ...objects.map((each) => fields.map((key) => each.get(key)))];
  const first = rows.length - items.length;
  return rows
    .map((values, index) => ({ line: index + 1 - first, cells: values.map((value) => cleanCell(cellText(value))) }))
    .filter(({ cells }) => holdsData(cells));
}

function parseDocument(text: string, name: string): unknown {
  const whole = tryJson(text);
  if (whole !== undefined) return whole;
  const lines = text.split(/\r\n?|\n/);
  const values = lines.map((line) => (line.trim() ? tryJson(line) : null));
  // NDJSON has a whole value on its first line.
  if (!values.find((value) => value !== null)) {
    throw new UsageError(`Cannot read ${name} as JSON: the fault is at ${jsonProblem(text)}`);
  }
  const faulty = values.indexOf(undefined);
  if (faulty !== -1) throw new UsageError(`Cannot read ${name}: line ${faulty + 1} is not JSON`);
  return values.filter((value) => value !== null);
}

/**
 * Finds the list in a document: the document itself, its GeoJSON features, its entries keyed by identifier, or else its
 * longest list.
 */
function itemsOf(document: unknown): unknown[] {
  if (Array.isArray(document)) return document;
  if (!isObject(document) || document.type === "Feature") return [document];
  if (Array.isArray(document.features)) return document.features;
  const entries = Object.entries(document);
  if (entries.every(([key]) => TYPICAL.test(key))) {
    return entries.map(([tlc, value]): JsonObject => ({ tlc, ...(isObject(value) ? value : { name: value }) }));
  }
  if ("identifier" in document || "tlc" in document) return [document];
  const lists = [...flatten(document).values()].filter(Array.isArray).sort((a, b) => b.length - a.length);
  return lists[0] ?? [document];
}

/** Returns the properties of a GeoJSON feature, and any other item as it is. */
function propertiesOf(item: unknown): unknown {
  if (!isObject(item) || item.type !== "Feature") return item;
  return { ...(item.id !== undefined && { id: item.id }), ...(isObject(item.properties) && item.properties) };
}
