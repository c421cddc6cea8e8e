// Names the tests that a run skipped, from the JSON reports of Vitest and Playwright.
import { relative, resolve } from "node:path";

/**
 * @typedef {{ file: string, title: string, reason?: string }} Skipped
 * @typedef {{ ancestorTitles: string[], title: string, status: string }} VitestTest
 * @typedef {{ testResults: { name: string, assertionResults: VitestTest[] }[] }} VitestReport
 * @typedef {{ type: string, description?: string }} Annotation
 * @typedef {{ projectName: string, status: string, annotations: Annotation[] }} PlaywrightTest
 * @typedef {{ title: string, file: string, tests: PlaywrightTest[] }} Spec
 * @typedef {{ title: string, specs: Spec[], suites?: Suite[] }} Suite
 * @typedef {{ config: { rootDir: string }, suites: Suite[] }} PlaywrightReport
 */

/** @param {string} path */
const shortPath = (path) => relative(".", path).replaceAll("\\", "/");

/**
 * @param {VitestReport} report
 * @returns {Skipped[]}
 */
export function skippedByVitest({ testResults }) {
  return testResults.flatMap(({ name, assertionResults }) =>
    assertionResults
      .filter(({ status }) => status !== "passed" && status !== "failed")
      .map(({ ancestorTitles, title }) => ({
        file: shortPath(name),
        title: [...ancestorTitles, title].join(" > "),
      })),
  );
}

/**
 * @param {PlaywrightReport} report
 * @returns {Skipped[]}
 */
export function skippedByPlaywright({ config, suites }) {
  /** @type {(suite: Suite, titles: string[]) => Skipped[]} */
  const skippedIn = ({ specs, suites = [] }, titles) => [
    ...specs.flatMap(({ file, title, tests }) =>
      tests
        .filter(({ status }) => status === "skipped")
        .map(({ projectName, annotations }) => ({
          file: shortPath(resolve(config.rootDir, file)),
          title: `[${projectName}] ${[...titles, title].join(" > ")}`,
          reason: annotations.find(({ type }) => type === "skip" || type === "fixme")?.description,
        })),
    ),
    ...suites.flatMap((suite) => skippedIn(suite, [...titles, suite.title])),
  ];
  // The outermost suites are the files.
  return suites.flatMap((suite) => skippedIn(suite, []));
}

/**
 * @param {Skipped[]} skipped
 * @param {(file: string) => string[]} unmetNeedsOf For a file with tests that give no reason of their own.
 */
export function describeSkipped(skipped, unmetNeedsOf) {
  if (skipped.length === 0) return ["No test was skipped."];
  const files = [...new Set(skipped.map(({ file }) => file))].sort();
  const lines = files.flatMap((file) => {
    const tests = skipped.filter((test) => test.file === file);
    const needs = tests.every(({ reason }) => reason) ? [] : unmetNeedsOf(file);
    return [
      needs.length > 0 ? `${file} (${needs.join("; ")})` : file,
      ...tests.map(({ title, reason }) => `  ${title}${reason ? ` (${reason})` : ""}`),
    ];
  });
  return ["Skipped tests:", ...lines, `Skipped in all: ${skipped.length}.`];
}
