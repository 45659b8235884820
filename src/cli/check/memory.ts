import { setFlagsFromString } from "node:v8";

/**
 * Tunes the garbage collector for an analysis of the whole country, which holds about 100 MB and replaces a part of
 * that ten times a second. Left alone, V8 concludes at start-up that announcements live long and allocates them in
 * its old generation, which it then lets grow to four times what is in use. Neither setting changes a result.
 */
export function keepHeapSmall(): void {
  setFlagsFromString("--no-allocation-site-pretenuring");
  setFlagsFromString("--heap-growing-percent=22");
}
