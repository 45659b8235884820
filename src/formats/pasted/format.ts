import type { Format } from "../format.js";

const MESSAGE_LINE = /^\W{0,2}((0x)?[\da-f]{2}[ :,]{0,2}){12}|^A[Qg][\w+/]{14}/im;

/** Messages or packets in hex or base64, without times. Other text can look like this, so it is not read from folders. */
export const pasted: Format = {
  name: "pasted",
  noun: "a list of messages",
  inFolders: false,
  recognises: ({ text }) => MESSAGE_LINE.test(text) && !text.includes('{"'),
  load: async () => (await import("./read.js")).readPasted,
};
