import { capture } from "./capture/format.js";
import type { Format } from "./format.js";
import { itf } from "./itf/format.js";

/** Every format that is read. The first that recognises a file gets it. */
export const FORMATS: readonly Format[] = [capture, itf];
