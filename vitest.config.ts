import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { hasLan } from "./test/support/lan.ts";

/** These listen to sound in real time, so they get the processors to themselves. */
const LISTENING = [
  "test/live-sound.test.ts",
  "test/interop/dlna.test.ts",
  "test/interop/reference-live.test.ts",
  "test/recording.test.ts",
  "test/speaker.test.ts",
];
/** These replace modules. The other tests share theirs, as loading them takes longer than most tests do. */
const MOCKING = ["core/security/recorded-handshakes.test.ts", "core/testing/simulation/simulation.test.ts"];
const core = { testTimeout: 60_000 };
// A hook may remove a whole installed project, which is slow on Windows.
const system = { testTimeout: 90_000, hookTimeout: 90_000, setupFiles: "test/support/own-network.ts" };

export default defineConfig({
  test: {
    // System tests mostly wait. Without namespaces they would share the loopback interface.
    maxWorkers: hasLan ? availableParallelism() + 3 : 1,
    projects: [
      {
        test: {
          ...core,
          name: "core",
          include: ["core/**/*.test.ts", "renderer/**/*.test.ts"],
          exclude: MOCKING,
          isolate: false,
        },
      },
      { test: { ...core, name: "mocking", include: MOCKING } },
      {
        test: {
          ...system,
          name: "system",
          include: ["test/**/*.test.ts"],
          exclude: LISTENING,
          isolate: false,
        },
      },
      {
        test: { ...system, name: "sound", include: LISTENING, maxWorkers: 1, sequence: { groupOrder: 1 } },
      },
    ],
  },
});
