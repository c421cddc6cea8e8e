import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "vitest";
import { hasSymlinks } from "../core/testing/system.ts";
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
    // As electron-builder does, once it has built a package.
    process.once("beforeExit", () => process.exit(0));
    runSuites({ vitest, playwright }, {});`,
};

/** Runs both suites of a small project, and gives the lines from the first of the summary on. */
async function runProject(sandbox, files) {
  const cwd = sandbox.folder();
  for (const [name, text] of Object.entries({ ...PROJECT, ...files })) writeFileSync(join(cwd, name), text);
  mkdirSync(join(cwd, "node_modules"));
  for (const name of ["vitest", "@playwright"]) {
    symlinkSync(resolve("node_modules", name), join(cwd, "node_modules", name), "junction");
  }
  const running = sandbox.start([process.execPath, "run.js"], { cwd });
  const status = await running.exited;
  return { status, summary: running.stdout.slice(running.stdout.indexOf("Skipped tests:")) };
}

test.runIf(hasSymlinks)(
  "a run ends by naming each test that Vitest or Playwright skipped",
  async ({ sandbox }) => {
    const { status, summary } = await runProject(sandbox, {});
    expect(summary.split("\n")).toEqual([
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
      expect.stringMatching(/^Vitest: 1 passed and 0 failed, in \d+ s\.$/),
      expect.stringMatching(/^Playwright: 1 passed and 0 failed, in \d+ s\.$/),
      "",
    ]);
    expect(status).toBe(0);
  },
);

test.runIf(hasSymlinks)("failures come after that, each with its cause", async ({ sandbox }) => {
  const { status, summary } = await runProject(sandbox, {
    "c.test.js": 'import { expect, test } from "vitest"; test("adds", () => expect(1 + 1).toBe(3));',
    "d.test.js": 'throw new Error("It does not load");',
    "e.e2e.js":
      'import { test } from "@playwright/test"; test("clicks", () => { throw Error("No button"); });',
  });
  const failures = summary.slice(summary.indexOf("Failed tests:"));
  expect(failures).toContain("c.test.js: adds\n  AssertionError: expected 2 to be 3");
  expect(failures).toContain("d.test.js: (outside its tests)\n  It does not load");
  expect(failures).toContain("e.e2e.js: [chromium] clicks\n  Error: No button");
  expect(failures).toContain("Failed in all: 3.");
  expect(status).toBe(1);
});
