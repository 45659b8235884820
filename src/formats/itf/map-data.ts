// A topology's `mapData` is a MAPEM written as XML, with the standard's field names. The MAPEM's layout reads it.
import { MAPEM } from "../../its/layouts/mapem.js";
import type { Field, Shape, ShapeOf } from "../../its/uper/layout.js";
import { quote } from "../../kit/values/text.js";
import type { Element } from "./xml.js";

/** The region of the European extensions, AddGrpC. */
const EUROPE = 3;
/** Of a cut file, these elements are read as far as they go. Any other must be whole. */
const CONTAINERS = ["mapData", "intersections", "intersectionGeometry", "laneSet"];

/** The `map` of a MAPEM in its JSON form, or `undefined` if the file is cut before its first whole lane. */
export function readMapData(mapData: Element): unknown {
  const layout = MAPEM.kind === "sequence" ? MAPEM.fields.find(({ name }) => name === "map")?.layout : undefined;
  return layout && read(mapData, layout);
}

/** Gives `undefined` for what a MAPEM cannot hold, such as the speed type `nominalSpeed`. It is then left out. */
function read(element: Element, shape: Shape): unknown {
  if (!element.isWhole && !CONTAINERS.includes(element.name)) return undefined;
  switch (shape.kind) {
    case "integer":
      return element.integer(shape.range.min, shape.range.max);
    case "unboundedInteger":
      return element.integer(Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);
    case "enumerated":
      return [...shape.names, ...shape.additions].find((name) => name === element.text);
    case "ia5String":
      return toAscii(element.text).slice(0, shape.size.max) || undefined;
    case "bitString":
      return readBits(element, shape);
    case "sequence":
      return readSequence(element, shape.fields);
    case "sequenceOf":
      return readList(element, shape);
    case "choice":
      return readChoice(element, shape);
    case "regional":
      return readRegional(element.name === "addGrpC" ? element : element.child("addGrpC"), shape);
    case "byEdition":
      return read(element, shape.editions.current);
    default:
      return undefined;
  }
}

function readSequence(element: Element, fields: readonly Field[]): unknown {
  const value: Record<string, unknown> = {};
  for (const { name, layout, optional } of fields) {
    // The alternative of a choice stands directly in the sequence: `<vehicle>` has no `<laneType>` around it.
    const isInline = layout.kind === "choice" && layout.alternatives.some((each) => element.child(each.name));
    const child = element.child(name) ?? (isInline ? element : undefined);
    if (!child && !optional && element.isWhole) {
      const names = layout.kind === "choice" ? layout.alternatives.map((each) => each.name) : [name];
      throw element.fault(`has no ${names.join(" or ")}`);
    }
    const isBlank = optional && child?.text === "" && child.children.length === 0;
    const content = child && !isBlank ? read(child, layout) : undefined;
    if (content !== undefined) value[name] = content;
    else if (!optional) return undefined;
  }
  return value;
}

function readList(element: Element, { item, size }: ShapeOf<"sequenceOf">): unknown {
  const items = element.children.map((child) => read(child, item)).filter((value) => value !== undefined);
  // A topology has a trajectory for each connection of a lane, and a MAPEM has room for four.
  if (item.kind === "regional") items.splice(size.max);
  if (items.length >= size.min && items.length <= size.max) return items;
  if (items.length === 0 && element.name !== "nodes") return undefined;
  throw element.fault(`has ${items.length} entries, and a MAPEM allows ${size.min} to ${size.max}`);
}

function readChoice(element: Element, { alternatives }: ShapeOf<"choice">): unknown {
  for (const { name, layout } of alternatives) {
    const child = element.child(name);
    const value = child && read(child, layout);
    if (value !== undefined) return { [name]: value };
  }
  return undefined;
}

function readRegional(element: Element | undefined, { current }: ShapeOf<"regional">): unknown {
  const regExtValue = element && current && read(element, current);
  return regExtValue === undefined ? undefined : { regionId: EUROPE, regExtValue };
}

/** The file writes a bit string as ones and zeros, and the JSON form as hex. */
function readBits(element: Element, { size }: ShapeOf<"bitString">): unknown {
  const { text } = element;
  if (!/^[01]+$/.test(text) || text.includes("1", size.max)) {
    throw element.fault(`is ${quote(text)}, and must be ${size.max} ones and zeros`);
  }
  const bytes = text.slice(0, size.max).padEnd(8 * Math.ceil(size.max / 8), "0");
  const value = bytes.replace(/.{4}/g, (nibble) => Number.parseInt(nibble, 2).toString(16));
  return size.extensible ? { value, length: size.max } : value;
}

/** A MAPEM's names are ASCII, so `Fryslân` becomes `Fryslan`. */
function toAscii(text: string): string {
  return text
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .replace(/[^ -~]/gu, "?");
}
