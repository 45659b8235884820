import type { Format, Head } from "../format.js";

const DELIMITER = "[,;\\t|]";
/** A message starts with version 1 or 2 and one of a few ids, which shows in its base64 and in its hex. */
const MESSAGE = String.raw`(A[Qg][E-LQ-bk-r][\w+/-]{6}|(0x|\\x)?0[12]0[124569aA][\da-fA-F]{10})[\w+/=-]*`;
const PAYLOAD_TITLE = new RegExp(`(^|${DELIMITER})\\W{0,3}asn.?1.?data\\W{0,3}(${DELIMITER}|$)`, "im");
const MESSAGE_CELL = new RegExp(
  `${DELIMITER}[ "'=]*${MESSAGE}[ "']*(${DELIMITER}|$)|^[ "']*${MESSAGE}[ "']*${DELIMITER}`,
  "m",
);
const TIME = /(^|[^\w+/])(1\d{9}(\d{3})*(?![\w+/])|\d\d?:\d\d:\d\d)|\dT\d\d:\d\d|time|tijd/im;

/** UDAP's log export, or any other table with a time and an encoded message on each row. */
export const logExport: Format = {
  name: "log-export",
  noun: "a log export",
  inFolders: true,
  recognises: ({ text }) =>
    !/^[{[<]/.test(text) && (PAYLOAD_TITLE.test(text) || (MESSAGE_CELL.test(text) && TIME.test(text))),
  load: async () => (await import("./read.js")).readLogExport,
};

/** Whether a file that was named by itself is worth trying as one: its first row may be too long to show a message. */
export function mayBeLogExport({ text }: Head): boolean {
  return /^[\w" ]*[,;\t|]/.test(text) && /^.*(time|tijd)/i.test(text) && !/^[{[]/m.test(text);
}
