import { Parser } from "saxen";
import { formatCount, quote } from "../../kit/values/text.js";
import { CUT_SHORT } from "../damage.js";

/** Real topologies nest 15 deep, and a large one has 10,000 elements. */
const MOST_DEPTH = 64;
const MOST_ELEMENTS = 500_000;

/** The file cannot be used. The message says why, without the file's name. */
export class BadTopology extends Error {}

export class Element {
  readonly children: Element[] = [];
  text = "";
  /** False if the file ends, or is damaged, before this element's closing tag. */
  isWhole = false;

  /** `name` is without its namespace prefix. */
  constructor(
    readonly name: string,
    readonly parent?: Element,
  ) {}

  child(name: string): Element | undefined {
    return this.children.find((child) => child.name === name);
  }

  /** The elements that a path such as `signalGroups/sg` leads to. */
  all(path: string): Element[] {
    return path
      .split("/")
      .reduce<Element[]>(
        (found, name) => found.flatMap(({ children }) => children.filter((child) => child.name === name)),
        [this],
      );
  }

  /** The text of a child, unless it is absent, empty or cut. */
  textOf(name: string): string | undefined {
    const child = this.child(name);
    // The text is copied, because a slice of a string keeps the whole file in memory.
    return child?.isWhole && child.text ? Buffer.from(child.text).toString() : undefined;
  }

  /** The element's text as a whole number within bounds. */
  integer(min: number, max: number): number {
    const value = /^[+-]?\d+$/.test(this.text) ? Number(this.text) : Number.NaN;
    if (value >= min && value <= max) return value + 0;
    throw this.fault(`is ${quote(this.text)}, and must be a whole number from ${min} to ${max}`);
  }

  /** An error that says where this element is, such as `laneSet/genericLane[3]/laneID`. */
  fault(problem: string): BadTopology {
    const steps: string[] = [];
    for (let at: Element = this; at.parent; at = at.parent) {
      const same = at.parent.all(at.name);
      steps.unshift(same.length > 1 ? `${at.name}[${same.indexOf(at) + 1}]` : at.name);
    }
    return new BadTopology(`${steps.join("/")} ${problem}`);
  }
}

/**
 * Reads XML up to its end or its first fault, which is then given as `damage`.
 * The parser knows only XML's five own entities and character references, and opens no file or address.
 */
export function parseXml(text: string): { document: Element; damage?: string } {
  const document = new Element("");
  const parser = new Parser();
  let [current, depth, count] = [document, 0, 0];
  let damage: string | undefined;
  parser.on("attention", (declaration) => {
    if (declaration.includes("<!ENTITY")) throw new BadTopology("it declares XML entities, which are never expanded");
  });
  parser.on("openTag", (name) => {
    if (++depth > MOST_DEPTH) throw new BadTopology(`it is nested deeper than the limit of ${MOST_DEPTH} levels`);
    if (++count > MOST_ELEMENTS)
      throw new BadTopology(`it is over the limit of ${formatCount(MOST_ELEMENTS)} elements`);
    const element = new Element(name.slice(name.indexOf(":") + 1), current);
    current.children.push(element);
    current = element;
  });
  parser.on("closeTag", () => {
    depth--;
    current.text = current.text.trim();
    current.isWhole = true;
    current = current.parent ?? document;
  });
  parser.on("text", (piece, decode) => {
    if (current.children.length === 0) current.text += decode(piece);
  });
  parser.on("cdata", (piece) => {
    current.text += piece;
  });
  parser.on("error", ({ message }, context) => {
    const isCut = /^(unexpected end|unclosed)/.test(message);
    damage ??= isCut ? CUT_SHORT : `line ${context().line + 1} is not well-formed XML (${message})`;
    parser.stop();
  });
  parser.parse(text);
  return { document, damage };
}
