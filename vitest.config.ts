import { defineConfig } from "vitest/config";

// Many tests start real processes, so these limits only catch a hang. Speed is the benchmark's job.
const limits = { testTimeout: 120_000, hookTimeout: 120_000 };

// A worker of its own for each file would import the whole program again, which takes longer than most files' tests.
const shared = { isolate: false, setupFiles: ["test/support/reset.ts"] };

export default defineConfig({
  test: {
    // Tests spend much of their time waiting, so even a small machine can run several.
    maxWorkers: 4,
    reporters: ["dot"],
    projects: [
      {
        test: {
          name: "main",
          include: ["test/**/*.test.ts"],
          exclude: ["test/{sweep,interop,install}/**"],
          ...limits,
          ...shared,
        },
      },
      { test: { name: "sweep", include: ["test/sweep/*.test.ts"], testTimeout: 300_000, hookTimeout: 120_000 } },
      { test: { name: "interop", include: ["test/interop/*.test.ts"], ...limits } },
      { test: { name: "install", include: ["test/install/*.test.ts"], testTimeout: 600_000, hookTimeout: 600_000 } },
    ],
  },
});
