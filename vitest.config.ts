import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    projects: [
      {
        test: { name: "core", include: ["core/**/*.test.ts", "renderer/**/*.test.ts"], testTimeout: 30_000 },
      },
      // One file at a time: they share the loopback interface and the test network.
      {
        test: { name: "system", include: ["test/**/*.test.ts"], testTimeout: 60_000, fileParallelism: false },
      },
    ],
  },
});
