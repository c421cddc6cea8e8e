// The lines with which a run of the tests ends.
import { stripVTControlCharacters } from "node:util";

/** @typedef {import("./test-reports.mjs").TestResult} TestResult */

const MAX_REASON_LINES = 12;
const MAX_LINE_LENGTH = 200;

/**
 * @param {TestResult[]} results
 * @param {(file: string) => string[]} unmetNeedsOf For a file with tests that give no reason of their own.
 */
export function describeSkipped(results, unmetNeedsOf) {
  const skipped = results.filter(({ outcome }) => outcome === "skipped");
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

/** @param {TestResult[]} results */
export function describeFailed(results) {
  const failed = results.filter(({ outcome }) => outcome === "failed");
  if (failed.length === 0) return [];
  const lines = failed.flatMap(({ file, title, reason = "" }) => [`${file}: ${title}`, ...excerpt(reason)]);
  return ["", "Failed tests:", ...lines, `Failed in all: ${failed.length}.`];
}

/** @param {string} reason */
function excerpt(reason) {
  return stripVTControlCharacters(reason)
    .split("\n")
    .filter((line) => line.trim() !== "" && !line.includes("node_modules"))
    .slice(0, MAX_REASON_LINES)
    .map((line) => `  ${line.slice(0, MAX_LINE_LENGTH)}`);
}
