// Reads what became of each test from the JSON reports of Vitest and Playwright.
import { relative, resolve } from "node:path";

/**
 * @typedef {"passed" | "failed" | "skipped"} Outcome
 * @typedef {{ file: string, title: string, outcome: Outcome, reason?: string }} TestResult
 *
 * @typedef {{ ancestorTitles: string[], title: string, status: string, failureMessages: string[] }} VitestTest
 * @typedef {{ name: string, status: string, message: string, assertionResults: VitestTest[] }} VitestFile
 * @typedef {{ testResults: VitestFile[] }} VitestReport
 *
 * @typedef {{ type: string, description?: string }} Annotation
 * @typedef {{ errors: { message: string }[] }} Attempt
 * @typedef {{ projectName: string, status: string, annotations: Annotation[], results: Attempt[] }} PlaywrightTest
 * @typedef {{ title: string, file: string, tests: PlaywrightTest[] }} Spec
 * @typedef {{ title: string, specs: Spec[], suites?: Suite[] }} Suite
 * @typedef {{ config: { rootDir: string }, suites: Suite[] }} PlaywrightReport
 */

/** @param {string} path */
const shortPath = (path) => relative(".", path).replaceAll("\\", "/");

/**
 * @param {VitestReport} report
 * @returns {TestResult[]}
 */
export function readVitestReport({ testResults }) {
  return testResults.flatMap(({ name, status, message, assertionResults }) => {
    const file = shortPath(name);
    const tests = assertionResults.map((test) => vitestResult(file, test));
    const hasOwnFailure = status === "failed" && !tests.some(({ outcome }) => outcome === "failed");
    if (hasOwnFailure) tests.push({ file, title: "(outside its tests)", outcome: "failed", reason: message });
    return tests;
  });
}

/**
 * @param {string} file
 * @param {VitestTest} test
 * @returns {TestResult}
 */
function vitestResult(file, { ancestorTitles, title, status, failureMessages }) {
  const outcome = status === "passed" || status === "failed" ? status : "skipped";
  return { file, title: [...ancestorTitles, title].join(" > "), outcome, reason: failureMessages[0] };
}

/**
 * @param {PlaywrightReport} report
 * @returns {TestResult[]}
 */
export function readPlaywrightReport({ config, suites }) {
  /** @type {(suite: Suite, titles: string[]) => TestResult[]} */
  const resultsIn = ({ specs, suites = [] }, titles) => [
    ...specs.flatMap(({ file, title, tests }) =>
      tests.map((test) => ({
        file: shortPath(resolve(config.rootDir, file)),
        title: `[${test.projectName}] ${[...titles, title].join(" > ")}`,
        ...playwrightOutcome(test),
      })),
    ),
    ...suites.flatMap((suite) => resultsIn(suite, [...titles, suite.title])),
  ];
  // The outermost suites are the files.
  return suites.flatMap((suite) => resultsIn(suite, []));
}

/**
 * @param {PlaywrightTest} test
 * @returns {Pick<TestResult, "outcome" | "reason">}
 */
function playwrightOutcome({ status, annotations, results }) {
  if (status === "unexpected") return { outcome: "failed", reason: results.at(-1)?.errors.at(-1)?.message };
  if (status !== "skipped") return { outcome: "passed" };
  const reason = annotations.find(({ type }) => type === "skip" || type === "fixme")?.description;
  return { outcome: "skipped", reason };
}
