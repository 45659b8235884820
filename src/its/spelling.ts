import { CATALOGUE } from "./catalogue.js";
import { isObject } from "./uper/expect.js";
import type { Edition, Field, Shape } from "./uper/layout.js";
import { allFields, regionalReadings } from "./uper/rules.js";

/** Editions of the standards, and the tools made from them, differ in case and in `-` or `_`: `messageID`, `messageId`. */
const plainName = (name: string): string => name.replace(/[-_]/g, "").toLowerCase();

/** A message in JSON as another tool wrote it, with its fields named as we name them. What matches none is kept. */
export function respelled(message: Record<string, unknown>): unknown {
  const header = isObject(message.header) ? Object.entries(message.header) : [];
  const [id, version] = ["messageid", "protocolversion"].map(
    (wanted) => header.find(([name]) => plainName(name) === wanted)?.[1],
  );
  // Any layout serves to respell the header, after which the encoder can say what is wrong with it.
  const layout = (CATALOGUE.find((entry) => entry.id === id) ?? CATALOGUE[0])?.layout;
  return layout ? respell(message, layout, version === 1 ? "early" : "current") : message;
}

function respell(value: unknown, shape: Shape, edition: Edition): unknown {
  switch (shape.kind) {
    case "byEdition":
      return respell(value, shape.editions[edition], edition);
    case "sequenceOf":
      return Array.isArray(value) ? value.map((item) => respell(item, shape.item, edition)) : value;
    case "sequence":
      return respellFields(value, allFields(shape), edition);
    case "choice":
      return respellFields(value, [...shape.alternatives, ...shape.additions], edition);
    case "regional": {
      const [inside] = regionalReadings(shape, edition);
      return inside ? respellFields(value, [{ name: "regExtValue", layout: inside, optional: false }], edition) : value;
    }
    case "enumerated":
      return typeof value === "string"
        ? ([...shape.names, ...shape.additions].find((name) => plainName(name) === plainName(value)) ?? value)
        : value;
    default:
      return value;
  }
}

function respellFields(value: unknown, fields: readonly Field[], edition: Edition): unknown {
  if (!isObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([given, inner]) => {
      const field = fields.find(({ name }) => plainName(name) === plainName(given));
      return field ? [field.name, respell(inner, field.layout, edition)] : [given, inner];
    }),
  );
}
