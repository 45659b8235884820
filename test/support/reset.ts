import { afterAll, vi } from "vitest";

// The main suite's files share their workers, so each must leave the clock, the environment and prototypes as it found them.
afterAll(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});
