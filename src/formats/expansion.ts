import { UsageError } from "../kit/errors.js";

/** Traffic packs to a tenth or a hundredth of its size. Only runs of one byte come near Deflate's best, a thousandth. */
const MOST_EXPANSION = 500;
const ALWAYS_ALLOWED = 32 * 1024 * 1024;

/** Refuses a file that would take a long time to unpack and can hold no traffic. */
export function checkExpansion(name: string, packed: number, unpacked: number): void {
  if (unpacked <= ALWAYS_ALLOWED + packed * MOST_EXPANSION) return;
  throw new UsageError(`Cannot read ${name}: it unpacks to more than the limit of ${MOST_EXPANSION} times its size`, {
    hint: "If it does hold traffic, unpack it first.",
  });
}
