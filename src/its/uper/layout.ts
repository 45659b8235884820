/** Which generation of the standards a message follows. Version 1 was sent under two of them. */
export type Edition = "early" | "late" | "current";

/** The bounds of a value or a count. When extensible, a leading bit says that the value lies outside them. */
export interface Range {
  min: number;
  max: number;
  extensible: boolean;
}

export interface Field {
  name: string;
  layout: Shape;
  optional: boolean;
}

/**
 * A field after a sequence's extension marker. A group is encoded as a sequence of its own, but in JSON its fields
 * belong to the outer sequence.
 */
export interface Addition extends Field {
  group?: readonly Field[];
}

/** An ASN.1 type, as far as unaligned PER and the JSON form need to know it. */
export type Shape =
  | { kind: "boolean" }
  | { kind: "null" }
  | { kind: "absent" }
  | { kind: "unboundedOctets" }
  | { kind: "integer"; range: Range }
  | { kind: "unboundedInteger" }
  | { kind: "enumerated"; names: readonly string[]; extensible: boolean; additions: readonly string[] }
  | { kind: "bitString"; size: Range }
  | { kind: "octetString"; size: Range }
  | { kind: "ia5String"; size: Range }
  | { kind: "numericString"; size: Range }
  | { kind: "utf8String"; size: Range }
  | { kind: "sequence"; fields: readonly Field[]; extensible: boolean; additions: readonly Addition[] }
  | { kind: "sequenceOf"; item: Shape; size: Range }
  | { kind: "choice"; alternatives: readonly Field[]; extensible: boolean; additions: readonly Field[] }
  | { kind: "regional"; current: Shape | undefined; early: Shape | undefined }
  | { kind: "byEdition"; editions: Record<Edition, Shape> };

export type ShapeOf<Kind extends Shape["kind"]> = Extract<Shape, { kind: Kind }>;

/** A shape that carries the type of its JSON form. `json` exists for the type checker only. */
export type Layout<T> = Shape & { readonly json?: T };
export type Infer<L> = L extends { readonly json?: infer T } ? T : never;

interface Optional<T> {
  kind: "optional";
  layout: Layout<T>;
}

type Members = Record<string, Layout<unknown> | Optional<unknown>>;
const GROUP = Symbol("group");
type Group<M> = { [GROUP]: M };
type Flat<T> = { [K in keyof T]: T[K] } & {};
type Struct<M> = Flat<
  { [K in keyof M as M[K] extends Optional<unknown> ? never : K]: Infer<M[K]> } & {
    [K in keyof M as M[K] extends Optional<unknown> ? K : never]?: M[K] extends Optional<infer T> ? T : never;
  }
>;
type OneOf<M> = { [K in keyof M]: { [Chosen in K]: Infer<M[K]> } }[keyof M];

export interface Bits {
  value: string;
  length: number;
}

/** An enumeration's value from a later standard than ours, by its place among the additions. */
export type LaterValue = `extension-${number}`;

/** An alternative from a later standard than ours, by its place among the additions, as hex. */
export interface LaterAlternative {
  extension: { index: number; value: string };
}

export interface Regional<T = never> {
  regionId: number;
  regExtValue: T | string;
}

const range = (min: number, max: number, extensible = false): Range => ({ min, max, extensible });

function fieldsOf(members: Members): Field[] {
  return Object.entries(members).map(([name, member]) =>
    member.kind === "optional"
      ? { name, layout: member.layout, optional: true }
      : { name, layout: member, optional: false },
  );
}

export const boolean: Layout<boolean> = { kind: "boolean" };
export const nothing: Layout<null> = { kind: "null" };
export const unboundedOctets: Layout<string> = { kind: "unboundedOctets" };
/** For an optional field that has a presence bit, but may not be present. */
export const absent: Layout<never> = { kind: "absent" };
export const unboundedInteger: Layout<number> = { kind: "unboundedInteger" };

export function integer(min: number, max: number): Layout<number> {
  return { kind: "integer", range: range(min, max) };
}

export function enumerated<const Name extends string>(names: readonly Name[]): Layout<Name> {
  return { kind: "enumerated", names, extensible: false, additions: [] };
}

export function bitString(size: number): Layout<string> {
  return { kind: "bitString", size: range(size, size) };
}

export function variableBitString(min: number, max: number): Layout<Bits> {
  return { kind: "bitString", size: range(min, max) };
}

export function octetString(min: number, max = min): Layout<string> {
  return { kind: "octetString", size: range(min, max) };
}

export function ia5String(min: number, max = min): Layout<string> {
  return { kind: "ia5String", size: range(min, max) };
}

export function numericString(min: number, max: number): Layout<string> {
  return { kind: "numericString", size: range(min, max) };
}

export function utf8String(min: number, max: number): Layout<string> {
  return { kind: "utf8String", size: range(min, max) };
}

/** Also stands for DEFAULT, since the JSON form leaves out whatever was not encoded. */
export function optional<T>(layout: Layout<T>): Optional<T> {
  return { kind: "optional", layout };
}

export function sequence<M extends Members>(members: M): Layout<Struct<M>> {
  return { kind: "sequence", fields: fieldsOf(members), extensible: false, additions: [] };
}

export function sequenceOf<T>(item: Layout<T>, min: number, max: number): Layout<T[]> {
  return { kind: "sequenceOf", item, size: range(min, max) };
}

export function choice<M extends Record<string, Layout<unknown>>>(members: M): Layout<OneOf<M>> {
  return { kind: "choice", alternatives: fieldsOf(members), extensible: false, additions: [] };
}

/** Additions that a standard brackets together as `[[ … ]]`. */
export function group<M extends Members>(members: M): Group<M> {
  return { [GROUP]: members };
}

function additionsOf(additions: Members | Group<Members>): Addition[] {
  if (!(GROUP in additions)) return fieldsOf(additions);
  const members = additions[GROUP];
  return [{ name: "", layout: sequence(members), optional: true, group: fieldsOf(members) }];
}

/** A copy of a sequence with some fields renamed. `names` maps each present name to its new one. */
export function renamed(layout: Shape, names: Readonly<Record<string, string>>): Layout<Record<string, unknown>> {
  if (layout.kind !== "sequence") throw new TypeError("Only a sequence can be renamed");
  return { ...layout, fields: layout.fields.map((field) => ({ ...field, name: names[field.name] ?? field.name })) };
}

/** The same types with an extension marker, and the additions that we know after it. */
export const extensible = {
  integer(min: number, max: number): Layout<number> {
    return { kind: "integer", range: range(min, max, true) };
  },
  enumerated<const Name extends string, const Added extends string = never>(
    names: readonly Name[],
    additions: readonly Added[] = [],
  ): Layout<Name | NoInfer<Added> | LaterValue> {
    return { kind: "enumerated", names, extensible: true, additions };
  },
  bitString(size: number): Layout<Bits> {
    return { kind: "bitString", size: range(size, size, true) };
  },
  sequence<M extends Members, Added extends Members = Record<never, never>>(
    members: M,
    additions?: Added | Group<Added>,
  ): Layout<Flat<Struct<M> & Partial<Struct<NoInfer<Added>>>>> {
    return { kind: "sequence", fields: fieldsOf(members), extensible: true, additions: additionsOf(additions ?? {}) };
  },
  sequenceOf<T>(item: Layout<T>, min: number, max: number): Layout<T[]> {
    return { kind: "sequenceOf", item, size: range(min, max, true) };
  },
  choice<
    M extends Record<string, Layout<unknown>>,
    Added extends Record<string, Layout<unknown>> = Record<never, never>,
  >(members: M, additions?: Added): Layout<OneOf<M> | OneOf<NoInfer<Added>> | LaterAlternative> {
    return { kind: "choice", alternatives: fieldsOf(members), extensible: true, additions: fieldsOf(additions ?? {}) };
  },
};

/** A regional extension, with what AddGrpC puts in it now and, where that differs, what it put there in 2016. */
export function regional<Current = never, Early = never>(
  current?: Layout<Current>,
  early?: Layout<Early>,
): Layout<Regional<NoInfer<Current | Early>>> {
  return { kind: "regional", current, early };
}

export function byEdition<Early, Late, Current>(editions: {
  early: Layout<Early>;
  late: Layout<Late>;
  current: Layout<Current>;
}): Layout<Early | Late | Current> {
  return { kind: "byEdition", editions };
}

/** A type that changed between protocol versions 1 and 2. */
export function byVersion<First, Second>(first: Layout<First>, second: Layout<Second>): Layout<First | Second> {
  return byEdition({ early: first, late: first, current: second });
}
