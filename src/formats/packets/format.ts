import type { Format } from "../format.js";

/** pcap with microseconds or nanoseconds in either byte order, and pcapng. */
const MAGIC = /^(a1b2c3d4|d4c3b2a1|a1b23c4d|4d3cb2a1|0a0d0d0a.{8}(1a2b3c4d|4d3c2b1a))/;

/** What Wireshark, tcpdump and `--format pcapng` write. */
export const packets: Format = {
  name: "packets",
  noun: "a packet capture",
  inFolders: true,
  recognises: ({ bytes }) => MAGIC.test(bytes.toString("hex", 0, 12)),
  load: async () => (await import("./read.js")).readPackets,
};
