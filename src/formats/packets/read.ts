import { startsAsMessage } from "../../its/message.js";
import { formatCount, listSome, plural } from "../../kit/values/text.js";
import type { Batch } from "../../records/batch.js";
import type { PayloadRecord } from "../../records/record.js";
import { brokenOff } from "../damage.js";
import { type OpenFile, type ReaderOptions, UnknownFile } from "../format.js";
import { plainRecord } from "../record.js";
import { TlcFinder, tlcIn } from "../tlc.js";
import { Fragments } from "./fragments.js";
import { withoutPadding } from "./guess.js";
import { type Descent, descend, J2735, MALFORMED, SIGNED } from "./layer.js";
import { EXPORTED, linkLayer, PLAIN_DATA } from "./link.js";
import { BrokenFile, type Packet, PacketSplitter } from "./packet.js";
import { Pcap } from "./pcap.js";
import { Pcapng } from "./pcapng.js";
import { isByRadio, RadioContact } from "./radio.js";

const LONGEST_IDENTIFIER = 8;
const PARTIAL = "cut off by the capturing tool";
const LAST_TIME = Date.UTC(10_000, 0);

export async function* readPackets(file: OpenFile, options: ReaderOptions): AsyncGenerator<Batch> {
  const splitter = new PacketSplitter(file.head.bytes[0] === 0x0a ? new Pcapng() : new Pcap());
  const messages = new Messages(file.name, options);
  const place = (): string => `packet ${formatCount(messages.packets + 1)}`;
  let damage: string | undefined;
  for await (const chunk of file.chunks) {
    const batch: PayloadRecord[] = [];
    try {
      if ("kind" in chunk) damage = brokenOff(file.name, place(), chunk.kind);
      else for (const packet of splitter.push(chunk)) messages.add(packet, batch);
    } catch (error) {
      if (!(error instanceof BrokenFile)) throw error;
      damage = `${file.name}, at ${place()}: ${error.message}; the packets before it are read`;
    }
    if (batch.length > 0) yield batch;
    if (damage) break;
  }
  damage ??= splitter.isMidway ? brokenOff(file.name, place()) : undefined;
  if (damage) options.onDamage(damage);
  else if (messages.packets === 0) options.onDamage(`${file.name} holds no packets`);
  messages.end();
}

/** Turns the packets of one file into records, and counts those that hold no message. */
class Messages {
  packets = 0;
  #found = 0;
  readonly #others = new Map<string, number>();
  readonly #told = new Set<string>();
  readonly #fragments = new Fragments();
  readonly #tlcs = new TlcFinder(false);
  readonly #radio = new RadioContact();

  constructor(
    private readonly name: string,
    private readonly options: ReaderOptions,
  ) {}

  add(packet: Packet, batch: PayloadRecord[]): void {
    this.packets++;
    const descent: Descent = { layers: [], fragments: this.#fragments };
    const found = descend(linkLayer(packet.linkType), packet.bytes, descent);
    const record = typeof found === "string" ? found : this.#record(found, packet, descent);
    if (typeof record === "string") {
      const kind = packet.isPartial && record === MALFORMED ? PARTIAL : record;
      this.#others.set(kind, (this.#others.get(kind) ?? 0) + 1);
      return;
    }
    if (descent.layers.includes(SIGNED)) this.#tell("signatures are not verified");
    if (!this.options.isStationary && isByRadio(descent.layers)) this.#radio.hear(record);
    this.#found++;
    batch.push(record);
  }

  end(): void {
    const kinds = [...this.#others].sort(([, a], [, b]) => b - a);
    if (kinds.length === 0) return;
    const list = listSome(
      kinds.map(([kind, count]) => `${formatCount(count)} ${kind}`),
      6,
    );
    const total = plural(this.packets, "packet");
    if (this.#found === 0) {
      const isAmerican = kinds.some(([kind]) => kind.startsWith(J2735));
      throw new UnknownFile(`${this.name} holds no ETSI message in its ${total}: ${list}`, {
        hint: isAmerican ? "J2735 is the American message set. tlex reads the European one." : undefined,
      });
    }
    const skipped = formatCount(this.packets - this.#found);
    this.options.onNote?.(`${this.name}: no ETSI message in ${skipped} of ${total}: ${list}.`);
  }

  /** The record of a message, or what the packet is counted as. */
  #record(bytes: Buffer, packet: Packet, descent: Descent): PayloadRecord | string {
    // Tools write the time 0 for a packet that has none.
    const time = packet.time !== null && packet.time > 0 && packet.time < LAST_TIME ? packet.time : null;
    if (packet.linkType === EXPORTED && packet.interfaceName === "tlex")
      return this.#ours(bytes, packet, descent, time);
    const message = (bytes.at(-1) === 0 && withoutPadding(bytes, descent)) || bytes;
    const nameless = plainRecord(message);
    // A message that the capturing tool cut off must not be held against its sender.
    if (packet.isPartial && !nameless.message) return PARTIAL;
    if (descent.layers.includes(PLAIN_DATA) && !startsAsMessage(message)) return "of another protocol";
    const named = this.options.tlc ?? packet.comments.find((comment) => comment === tlcIn(comment));
    const tlc = named ?? this.#tlcs.of(nameless);
    if (tlc !== null && named === undefined) {
      this.#tell("each TLC is named after its station id, in hex; pass --assume-tlc to name it yourself");
    }
    return plainRecord(message, tlc, time);
  }

  /** Our own comments are the TLC and then the fault of a datagram, either of which may be absent. */
  #ours(bytes: Buffer, { comments }: Packet, { layers }: Descent, time: number | null): PayloadRecord {
    const [first, second] = comments;
    const isRemark = first?.includes(" ") && first.length > LONGEST_IDENTIFIER;
    const [tlc, remark] = isRemark ? [undefined, first] : [first, second];
    // On a sound message, a remark is one that somebody added in Wireshark.
    return plainRecord(bytes, this.options.tlc ?? tlc, time, layers.includes(PLAIN_DATA) ? remark : undefined);
  }

  #tell(text: string): void {
    if (!this.#told.has(text)) this.options.onNote?.(`${this.name}: ${text}.`, text);
    this.#told.add(text);
  }
}
