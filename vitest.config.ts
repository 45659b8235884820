import { defineConfig } from "vitest/config";

// Most tests start real processes, so the limits only catch a hang; speed is the benchmark's job.
const limits = { testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig({
  test: {
    // They also spend most of their time waiting, so even a small machine can run several.
    maxWorkers: 3,
    projects: [
      {
        test: { name: "main", include: ["test/**/*.test.ts"], exclude: ["test/{sweep,interop,install}/**"], ...limits },
      },
      { test: { name: "sweep", include: ["test/sweep/*.test.ts"], ...limits } },
      { test: { name: "interop", include: ["test/interop/*.test.ts"], ...limits } },
      { test: { name: "install", include: ["test/install/*.test.ts"], testTimeout: 600_000, hookTimeout: 600_000 } },
    ],
  },
});
