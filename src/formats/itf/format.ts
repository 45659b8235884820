import type { Format } from "../format.js";

/** A Dutch intersection topology (ITF): the XML that a road authority approves, and from which the MAPEM is made. */
export const itf: Format = {
  name: "itf",
  noun: "a topology file",
  inFolders: false,
  recognises: ({ text }) => text.startsWith("<") && /<(!DOCTYPE\s+)?([\w.-]+:)?topology[\s/>[]/.test(text),
  load: async () => (await import("./read.js")).readAsMapem,
};
