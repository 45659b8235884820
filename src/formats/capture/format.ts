import type { Format } from "../format.js";

/** One JSON record or event a line, as `stream record` and `stream tail --json` write them. */
export const capture: Format = {
  name: "capture",
  noun: "a capture",
  inFolders: true,
  recognises: ({ text }) => /^(\[\s*)?\{\s*"(time|event|tlc|type|payload|received)"/.test(text),
  load: async () => (await import("./read.js")).readCapture,
};
