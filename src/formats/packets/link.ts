// The layers below GeoNetworking: what a network card or a capturing tool puts around it, and IP.
import { geoNetworking } from "./geonet.js";
import { whicheverFits } from "./guess.js";
import { type Descent, J2735, type Layer, MALFORMED } from "./layer.js";

const VLAN_TAGS = [0x8100, 0x88a8, 0x9100];
const UDP = 17;
const IPV6_FRAGMENT = 44;
const IP_PROTOCOLS: Readonly<Record<number, string>> = { 1: "ICMP", 2: "IGMP", 6: "TCP", 58: "ICMP" };
const SNAP = 0xaaaa03;

/** Wireshark's "exported PDU", which `--format pcapng` writes. */
export const EXPORTED = 252;
/** The layer of an exported packet that was marked as no ITS message. */
export const PLAIN_DATA = "data";

/** The content that follows a two-byte EtherType. */
function typed(bytes: Buffer, descent: Descent): Buffer | string {
  let at = 0;
  while (VLAN_TAGS.includes(bytes.readUInt16BE(at))) at += 4;
  const [type, content] = [bytes.readUInt16BE(at), bytes.subarray(at + 2)];
  if (type === 0x8947) return geoNetworking(content, descent);
  if (type === 0x0800 || type === 0x86dd) return ip(content, descent);
  if (type === 0x88dc) return `${J2735} over WAVE`;
  return type === 0x0806 ? "ARP" : "of another protocol";
}

function ethernet(bytes: Buffer, descent: Descent): Buffer | string {
  descent.layers.push("Ethernet");
  const hasSnap = bytes.readUInt16BE(12) <= 1500 && bytes.readUIntBE(14, 3) === SNAP;
  return typed(bytes.subarray(hasSnap ? 20 : 12), descent);
}

function wifi(bytes: Buffer, descent: Descent): Buffer | string {
  descent.layers.push("802.11");
  const [kind, flags] = [bytes.readUInt8(0), bytes.readUInt8(1)];
  if ((kind & 0x4f) !== 0x08) return "802.11 without data";
  if (flags & 0x40) return "encrypted";
  const [hasFourthAddress, hasQos] = [(flags & 3) === 3, (kind & 0x80) !== 0];
  const size = 24 + (hasFourthAddress ? 6 : 0) + (hasQos ? (flags & 0x80 ? 6 : 2) : 0);
  // Some drivers pad the header to a multiple of four bytes, and newer stacks leave out SNAP before the EtherType.
  const snap = [size, size + 2].find((at) => bytes.readUIntBE(at, 3) === SNAP);
  return typed(bytes.subarray(snap === undefined ? size : snap + 6), descent);
}

function radiotap(bytes: Buffer, descent: Descent): Buffer | string {
  descent.layers.push("radiotap");
  return bytes[0] === 0 ? wifi(bytes.subarray(bytes.readUInt16LE(2)), descent) : MALFORMED;
}

function ip(bytes: Buffer, descent: Descent): Buffer | string {
  const version = bytes.readUInt8(0) >> 4;
  // Tunnels within tunnels are not followed, so that no packet can exhaust the stack.
  if ((version !== 4 && version !== 6) || descent.layers.includes("UDP")) return MALFORMED;
  descent.layers.push(`IPv${version}`);
  const { protocol, content, part } = version === 4 ? ipv4(bytes) : ipv6(bytes);
  if (protocol !== UDP) return IP_PROTOCOLS[protocol] ?? "of another protocol";
  const whole = part ? descent.fragments?.add({ ...part, bytes: content }) : content;
  return whole ? udp(whole, descent) : "IP fragment";
}

interface IpPacket {
  protocol: number;
  content: Buffer;
  part?: { key: string; offset: number; isLast: boolean };
}

function ipv4(bytes: Buffer): IpPacket {
  const content = bytes.subarray((bytes.readUInt8(0) & 0x0f) * 4, bytes.readUInt16BE(2) || undefined);
  const [protocol, place] = [bytes.readUInt8(9), bytes.readUInt16BE(6) & 0x3fff];
  if (place === 0) return { protocol, content };
  const key = bytes.toString("hex", 12, 20) + bytes.toString("hex", 4, 6);
  return { protocol, content, part: { key, offset: (place & 0x1fff) * 8, isLast: place < 0x2000 } };
}

function ipv6(bytes: Buffer): IpPacket {
  const [protocol, content] = [bytes.readUInt8(6), bytes.subarray(40, 40 + bytes.readUInt16BE(4))];
  if (protocol !== IPV6_FRAGMENT) return { protocol, content };
  const [key, place] = [bytes.toString("hex", 8, 40) + content.toString("hex", 4, 8), content.readUInt16BE(2)];
  const part = { key, offset: place & 0xfff8, isLast: (place & 1) === 0 };
  return { protocol: content.readUInt8(0), content: content.subarray(8), part };
}

/** No port is set aside for ITS, and roadside units forward anything from a whole frame to the bare message. */
function udp(bytes: Buffer, descent: Descent): Buffer | string {
  descent.layers.push("UDP");
  const content = bytes.subarray(8, bytes.readUInt16BE(4) || undefined);
  return whicheverFits(content, descent, [ethernet, wifi]) ?? "UDP";
}

/** Tags, one of which names the dissector for the bytes that follow them. */
function exported(bytes: Buffer, descent: Descent): Buffer | string {
  let [at, dissector] = [0, ""];
  for (let tag = -1; tag !== 0; at += 4 + bytes.readUInt16BE(at + 2)) {
    tag = bytes.readUInt16BE(at);
    if (tag === 12) dissector = bytes.toString("latin1", at + 4, at + 4 + bytes.readUInt16BE(at + 2));
  }
  const content = bytes.subarray(at);
  if (/^its\0*$/.test(dissector)) return content;
  if (dissector === "data") {
    descent.layers.push(PLAIN_DATA);
    return content;
  }
  return whicheverFits(content, descent, [ethernet, ip]) ?? "of another protocol";
}

/** The layers that a packet may start with when nothing says which. */
export const OUTER_LAYERS: readonly Layer[] = [ethernet, wifi, radiotap, ip];

const userDefined: Layer = (bytes, descent) => whicheverFits(bytes, descent, OUTER_LAYERS) ?? "of another protocol";
const loopback: Layer = (bytes, descent) => ip(bytes.subarray(4), descent);
const linuxCooked: Layer = (bytes, descent) => typed(bytes.subarray(14), descent);
const linuxCooked2: Layer = (bytes, descent) =>
  typed(Buffer.concat([bytes.subarray(0, 2), bytes.subarray(20)]), descent);

/** By the numbers that tcpdump.org gives to link types. */
const LINK_TYPES: Readonly<Record<number, Layer>> = {
  0: loopback,
  1: ethernet,
  12: ip,
  101: ip,
  105: wifi,
  108: loopback,
  113: linuxCooked,
  127: radiotap,
  228: ip,
  229: ip,
  [EXPORTED]: exported,
  276: linuxCooked2,
};

export function linkLayer(linkType: number): Layer {
  if (linkType >= 147 && linkType <= 162) return userDefined;
  return LINK_TYPES[linkType] ?? (() => `of link type ${linkType}, which tlex does not read`);
}
