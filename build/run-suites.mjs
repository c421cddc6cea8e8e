import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { readPlaywrightReport, readVitestReport } from "./test-reports.mjs";
import { describeFailed, describeSkipped } from "./test-summary.mjs";
import { run } from "./tools.mjs";
import { unmetNeedsOf } from "./unmet-needs.mjs";

/**
 * @typedef {import("./test-reports.mjs").TestResult} TestResult
 * @typedef {{ runner: string, status: number, seconds: number, results?: TestResult[] }} SuiteRun
 */

/**
 * Runs Vitest and Playwright, names the tests that were skipped or failed, and sets the exit status.
 * @param {{ vitest: string[], playwright: string[] }} commands
 * @param {Record<string, string>} env
 */
export function runSuites({ vitest, playwright }, env) {
  // A relative path has no spaces, at which the shell that starts npx on Windows would split it.
  const folder = mkdtempSync(join("node_modules", ".reports-"));
  const vitestReport = join(folder, "vitest.json");
  const playwrightReport = join(folder, "playwright.json");
  /** @type {SuiteRun[]} */
  const runs = [
    {
      runner: "Vitest",
      ...timedRun([...vitest, "--reporter=default", "--reporter=json", `--outputFile=${vitestReport}`], env),
      results: readReport(vitestReport, readVitestReport),
    },
    {
      runner: "Playwright",
      ...timedRun([...playwright, "--reporter=list,json"], {
        ...env,
        PLAYWRIGHT_JSON_OUTPUT_FILE: playwrightReport,
      }),
      results: readReport(playwrightReport, readPlaywrightReport),
    },
  ];
  rmSync(folder, { recursive: true });

  const results = runs.flatMap(({ results = [] }) => results);
  const skipped = describeSkipped(results, (file) => unmetNeedsOf(file, { ...process.env, ...env }));
  // Failures come last, as a CI service may keep only the end of the output.
  console.log(["", ...skipped, ...describeFailed(results), "", ...runs.map(describeRun)].join("\n"));
  const hasPassed = runs.every(({ status, results }) => status === 0 && results);
  // Exiting at once could cut the list short in a pipe. Setting the status now would not hold either: once
  // electron-builder has built a package, its clean-up ends the process with 0.
  process.on("exit", () => {
    process.exitCode = hasPassed ? 0 : 1;
  });
}

/**
 * @param {string[]} command
 * @param {Record<string, string>} env
 */
function timedRun(command, env) {
  const startedAt = performance.now();
  const status = run(command, env);
  return { status, seconds: Math.round((performance.now() - startedAt) / 1000) };
}

/**
 * @template Report
 * @param {string} path
 * @param {(report: Report) => TestResult[]} read
 */
function readReport(path, read) {
  return existsSync(path) ? read(JSON.parse(readFileSync(path, "utf8"))) : undefined;
}

/** @param {SuiteRun} run */
function describeRun({ runner, status, seconds, results }) {
  if (!results) return `${runner} left no report, so its tests are not counted here.`;
  /** @param {TestResult["outcome"]} outcome */
  const count = (outcome) => results.filter((result) => result.outcome === outcome).length;
  const counts = `${runner}: ${count("passed")} passed and ${count("failed")} failed, in ${seconds} s.`;
  const isUnexplained = status !== 0 && count("failed") === 0;
  return isUnexplained ? `${counts} It failed outside the tests: see its own output above.` : counts;
}
