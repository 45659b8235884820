import { defineConfig } from "vitest/config";

// Most tests start real processes, so the limits only catch a hang; speed is the benchmark's job.
const limits = { testTimeout: 60_000, hookTimeout: 60_000 };

export default defineConfig({
  test: {
    projects: [
      { test: { name: "main", include: ["test/**/*.test.ts"], exclude: ["test/interop/**"], ...limits } },
      { test: { name: "interop", include: ["test/interop/**/*.test.ts"], ...limits } },
    ],
  },
});
