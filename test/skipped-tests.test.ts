import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "vitest";
import { test } from "./support/fixtures.ts";

const PROJECT = {
  "package.json": '{ "type": "module" }',
  "playwright.config.js": 'export default { testMatch: "*.e2e.js", projects: [{ name: "chromium" }] };',
  "a.test.js": `
    import { existsSync } from "node:fs";
    import { describe, test } from "vitest";
    const isInstalled = () => false;
    test("runs", () => {});
    describe.runIf(isInstalled("no-such-program"))("a suite", () => test.for([1, 2])("case %d", () => {}));
    test.runIf(existsSync("../shared/no-such-folder"))("reads samples", () => {});
    test("gives up", ({ skip }) => skip());`,
  "b.e2e.js": `
    import { test } from "@playwright/test";
    test("runs", () => {});
    test.describe("a page", () => test("is shown", () => test.skip(true, "It needs a display")));`,
  "run.js": `
    import { runSuites } from "${pathToFileURL(resolve("build/run-suites.mjs"))}";
    const vitest = [process.execPath, "node_modules/vitest/vitest.mjs", "run"];
    const playwright = [process.execPath, "node_modules/@playwright/test/cli.js", "test"];
    process.exitCode = runSuites({ vitest, playwright }, {});`,
};

test("a run ends by naming each test that Vitest or Playwright skipped", async ({ sandbox }) => {
  const cwd = sandbox.folder();
  for (const [name, text] of Object.entries(PROJECT)) writeFileSync(join(cwd, name), text);
  mkdirSync(join(cwd, "node_modules"));
  for (const name of ["vitest", "@playwright"]) {
    symlinkSync(resolve("node_modules", name), join(cwd, "node_modules", name), "junction");
  }

  const running = sandbox.start([process.execPath, "run.js"], { cwd });
  expect(await running.exited, running.stdout + running.stderr).toBe(0);
  expect(running.stdout.slice(running.stdout.indexOf("Skipped tests:")).split("\n")).toEqual([
    "Skipped tests:",
    "a.test.js (no-such-program is not installed; ../shared/no-such-folder is not there)",
    "  a suite > case 1",
    "  a suite > case 2",
    "  reads samples",
    "  gives up",
    "b.e2e.js",
    "  [chromium] a page > is shown (It needs a display)",
    "Skipped in all: 5.",
    "",
  ]);
});
