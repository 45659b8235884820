import type { IntersectionReferenceId } from "../its/message.js";
import { intersectionKey } from "../its/signals.js";
import type { PayloadRecord } from "../records/record.js";

const MOST_REMEMBERED = 100_000;

/** A Dutch identifier, which is eight hex digits, or one like those of the specification. */
const IDENTIFIER = /(?<![0-9a-z])([0-9a-f]{8}|NL[A-Z]{2}\d{4})(?![0-9a-z])/gi;
const DATE = /^20\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])$|^(0[1-9]|[12]\d|3[01])(0[1-9]|1[0-2])20\d\d$/;
const UUID = /[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}/gi;

/** The identifier within a text such as a file name. Dates and UUIDs have eight digits too, and do not count. */
export function tlcIn(text: string): string | undefined {
  const found = text
    .replace(UUID, "")
    .match(IDENTIFIER)
    ?.findLast((each) => !DATE.test(each));
  return found && !/^NL/i.test(found) ? found.toLowerCase() : found;
}

/** The identifier in a file's name, or else that of the nearest folder which is named after a TLC and nothing more. */
export function tlcInPath(path: string): string | undefined {
  const [file = "", ...folders] = path.split(/[/\\]/).reverse();
  return (
    tlcIn(file) ??
    folders
      .filter((folder) => /^(\w+=)?.{8}$/.test(folder))
      .map(tlcIn)
      .find(Boolean)
  );
}

const hex = (stationId: number): string => stationId.toString(16).padStart(8, "0");

/**
 * Tells the TLC of a message from the message itself. A Dutch controller's station id is its identifier as a number:
 * the road authority, then the number of its first intersection, which is a multiple of ten.
 */
export class TlcFinder {
  readonly #stations = new Set<number>();
  readonly #byIntersection = new Map<string, string>();

  /** With `isDutch`, a request to an intersection that was not heard yet is given to the TLC that its number implies. */
  constructor(private readonly isDutch: boolean) {}

  of(record: PayloadRecord): string | null {
    const { type } = record;
    if (type === "SREM") return this.#asked(record);
    if (type !== "SPATEM" && type !== "MAPEM" && type !== "SSEM") return null;
    const station = record.bytes.readUInt32BE(record.start + 2);
    if ((type !== "SPATEM" || !this.#stations.has(station)) && this.#byIntersection.size < MOST_REMEMBERED) {
      const ids = intersectionsOf(record);
      for (const id of ids) this.#byIntersection.set(intersectionKey(id), hex(station));
      if (type === "SPATEM" && ids.length > 0 && this.#stations.size < MOST_REMEMBERED) this.#stations.add(station);
    }
    return hex(station);
  }

  #asked(record: PayloadRecord): string | null {
    const [first] = intersectionsOf(record);
    if (!first) return null;
    const heard = this.#byIntersection.get(intersectionKey(first));
    if (heard || !this.isDutch || first.region === undefined) return heard ?? null;
    return hex(first.region * 0x10000 + first.id - (first.id % 10));
  }
}

function intersectionsOf({ message }: PayloadRecord): IntersectionReferenceId[] {
  if (!message) return [];
  if ("srm" in message) return message.srm.requests?.map(({ request }) => request.id) ?? [];
  if ("ssm" in message) return message.ssm.status.map(({ id }) => id);
  if ("map" in message) return message.map.intersections?.map(({ id }) => id) ?? [];
  return "spat" in message ? message.spat.intersections.map(({ id }) => id) : [];
}
