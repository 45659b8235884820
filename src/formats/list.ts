import { tar, zip } from "./bundle/format.js";
import { capture } from "./capture/format.js";
import type { Format } from "./format.js";
import { itf } from "./itf/format.js";
import { logExport } from "./log-export/format.js";
import { packets } from "./packets/format.js";

/** Every format that is read. The first that recognises a file gets it. */
export const FORMATS: readonly Format[] = [packets, zip, tar, capture, itf, logExport];
