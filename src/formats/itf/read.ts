import { basename } from "node:path";
import { EncodeError, encodeMessage, type Mapem } from "../../its/message.js";
import { UsageError } from "../../kit/errors.js";
import { decodeText } from "../../kit/input/encoding.js";
import { isObject } from "../../kit/values/json.js";
import { formatSize } from "../../kit/values/numbers.js";
import { TlcMap } from "../../map/tlc-map.js";
import type { Topology } from "../../map/topology.js";
import type { Batch } from "../../records/batch.js";
import { PayloadRecord } from "../../records/record.js";
import type { OpenFile, ReaderOptions } from "../format.js";
import { readIntersections } from "./control-data.js";
import { readMapData } from "./map-data.js";
import { BadTopology, type Element, parseXml } from "./xml.js";

/** A large real topology has half a megabyte. */
const MOST_BYTES = 16 * 1024 * 1024;
/** The `layerID` of the first of two parts. The MAPEM of a cut map has it, so that nothing counts as missing. */
const FIRST_OF_TWO = 21;

const topologies = new WeakMap<PayloadRecord, Topology>();

/** The topology that a record's MAPEM was made from, if it was. */
export function topologyOf(record: PayloadRecord): Topology | undefined {
  return topologies.get(record);
}

/** Gives a topology as one MAPEM, at the time of its version. It counts as resent, because it was never sent. */
export async function* readAsMapem(file: OpenFile, options: ReaderOptions): AsyncGenerator<Batch> {
  const topology = await readTopology(file, options);
  const { tlc = null, time = null, mapem } = topology;
  const record = new PayloadRecord(tlc, null, Buffer.from(mapem), 0, mapem.length, time, null, null, null, "");
  topologies.set(record, topology);
  yield [record];
}

export async function readTopology(file: OpenFile, options: ReaderOptions): Promise<Topology> {
  try {
    const { document, damage } = parseXml(await decodeText(await readWhole(file)));
    const topology = toTopology(document, file.name, options.tlc);
    if (!topology) throw new BadTopology(damage ? `${damage}, and no lane before that is whole` : "it has no lanes");
    if (damage) options.onDamage(`${file.name}: ${damage}; all that is whole is read`);
    return topology;
  } catch (error) {
    if (!(error instanceof BadTopology || error instanceof EncodeError)) throw error;
    throw new UsageError(`Cannot read the topology ${file.name}: ${error.message}`);
  }
}

/** Damaged gzip is read up to the damage, and the XML then shows that it is cut. */
async function readWhole({ chunks }: OpenFile): Promise<Buffer> {
  const taken: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    if ("kind" in chunk) break;
    size += chunk.length;
    if (size > MOST_BYTES) throw new BadTopology(`it is over the limit of ${formatSize(MOST_BYTES)}`);
    taken.push(chunk);
  }
  return Buffer.concat(taken);
}

function toTopology(document: Element, file: string, assumedTlc: string | undefined): Topology | undefined {
  const [mapData] = document.all("topology/mapData");
  const map = mapData && readMapData(mapData);
  if (!mapData || !isObject(map) || !map.intersections) return undefined;
  const [[controller], [version]] = [document.all("topology/controlData/controller"), document.all("topology/version")];
  const tlc = assumedTlc ?? identifier(controller?.textOf("tlcIdentifier") ?? identifierInName(file));
  const stationId = /^[0-9a-f]{8}$/.test(tlc ?? "") ? Number(`0x${tlc}`) : 0;
  const mapem = encodeMessage({
    header: { protocolVersion: 2, messageId: 5, stationId },
    map: mapData.child("intersections")?.isWhole ? map : { ...map, layerID: FIRST_OF_TWO },
  } as Mapem);
  const time = Date.parse(version?.textOf("timestamp") ?? "");
  return {
    file,
    tlc,
    name: controller?.textOf("name"),
    streets: controller?.textOf("descriptiveName"),
    version: version?.textOf("versionID"),
    time: time >= 0 ? time : undefined,
    mapem,
    map: TlcMap.empty.with(mapem),
    intersections: controller ? readIntersections(controller) : [],
  };
}

/** Topologies write a hexadecimal identifier in upper case, and the exchange in lower case. */
function identifier(text: string | undefined): string | undefined {
  return text && /^[0-9a-f]{8}$/i.test(text) ? text.toLowerCase() : text;
}

/** Suppliers name their files like `79190154_BOS210_ITF.xml`. Dutch identifiers start with 7, and dates do not. */
function identifierInName(file: string): string | undefined {
  return /(?<![0-9a-f])7[0-9a-f]{7}(?![0-9a-f])/i.exec(basename(file))?.[0];
}
