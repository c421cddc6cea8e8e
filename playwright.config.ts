import { defineConfig } from "@playwright/test";

export default defineConfig({
  testDir: "e2e",
  // The tests share the loopback interface, where each would see the others' devices.
  workers: 1,
  timeout: 60_000,
  expect: { timeout: 10_000 },
  reporter: "list",
  forbidOnly: Boolean(process.env.CI),
  use: { launchOptions: { executablePath: process.env.JOYNERY_TEST_CHROMIUM || undefined } },
  projects: [{ name: "chromium" }, { name: "electron" }],
});
