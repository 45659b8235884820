// Node fires a timer at once if its delay is longer than this, which is about 25 days.
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Calls back after any length of time. Returns the function that cancels it. */
export function after(ms: number, callback: () => void): () => void {
  let timer: NodeJS.Timeout;
  const wait = (left: number): void => {
    const next = left > LONGEST_TIMER_MS ? (): void => wait(left - LONGEST_TIMER_MS) : callback;
    timer = setTimeout(next, Math.min(left, LONGEST_TIMER_MS));
  };
  wait(ms);
  return () => clearTimeout(timer);
}

/** Calls back when the signal aborts, or now if it has. Returns the function that stops listening. */
export function onAbort(signal: AbortSignal | undefined, callback: () => void): () => void {
  if (signal?.aborted) callback();
  else signal?.addEventListener("abort", callback, { once: true });
  return () => signal?.removeEventListener("abort", callback);
}

/** Waits, and ends early and without an error when the signal aborts. */
export async function sleep(ms: number, signal?: AbortSignal): Promise<void> {
  const cleanups: (() => void)[] = [];
  await new Promise<void>((resolve) => cleanups.push(after(ms, resolve), onAbort(signal, resolve)));
  for (const cleanup of cleanups) cleanup();
}
