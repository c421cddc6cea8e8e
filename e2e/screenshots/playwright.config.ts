import { defineConfig } from "@playwright/test";
import tests from "../../playwright.config.ts";

export default defineConfig({
  ...tests,
  testDir: ".",
  testMatch: "take.ts",
  workers: 1,
  projects: [{ name: "chromium" }],
});
