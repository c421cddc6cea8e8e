import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describeSkipped, skippedByPlaywright, skippedByVitest } from "./skipped-tests.mjs";
import { run } from "./tools.mjs";
import { unmetNeedsOf } from "./unmet-needs.mjs";

/**
 * Runs Vitest and Playwright, names the tests that they skipped, and returns the exit status.
 * @param {{ vitest: string[], playwright: string[] }} commands
 * @param {Record<string, string>} env
 */
export function runSuites({ vitest, playwright }, env) {
  // A relative path has no spaces, at which the shell that starts npx on Windows would split it.
  const folder = mkdtempSync(join("node_modules", ".reports-"));
  const vitestReport = join(folder, "vitest.json");
  const playwrightReport = join(folder, "playwright.json");
  const statuses = [
    run([...vitest, "--reporter=default", "--reporter=json", `--outputFile=${vitestReport}`], env),
    run([...playwright, "--reporter=list,json"], { ...env, PLAYWRIGHT_JSON_OUTPUT_FILE: playwrightReport }),
  ];

  const reports = [
    { runner: "Vitest", path: vitestReport, read: skippedByVitest },
    { runner: "Playwright", path: playwrightReport, read: skippedByPlaywright },
  ];
  const skipped = reports.flatMap(({ path, read }) =>
    existsSync(path) ? read(JSON.parse(readFileSync(path, "utf8"))) : [],
  );
  const lines = describeSkipped(skipped, (file) => unmetNeedsOf(file, { ...process.env, ...env }));
  const unreported = reports.filter(({ path }) => !existsSync(path));
  const warnings = unreported.map(
    ({ runner }) => `${runner} left no report, so its tests are not counted here.`,
  );
  console.log(["", ...lines, ...warnings].join("\n"));
  rmSync(folder, { recursive: true });
  return Math.max(...statuses, unreported.length > 0 ? 1 : 0);
}
