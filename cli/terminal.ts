import type { Field, Json } from "../core/api/types.ts";
import { printable } from "../core/base/printable.ts";
import { writeError, writeOutput } from "./terminal-streams.ts";

export { printable };

let isProgressShown = false;

/** Progress and problems go to standard error, so that results can be piped. */
export function note(line: string): void {
  clearProgress();
  writeError(`${printable(line)}\n`);
}

/** A line that the next one replaces. It is shown only in a terminal. */
export function showProgress(line: string): void {
  if (!process.stderr.isTTY) return;
  writeError(`\r\x1b[K${printable(line).slice(0, (process.stderr.columns || 80) - 1)}`);
  isProgressShown = true;
}

export function clearProgress(): void {
  if (isProgressShown) writeError("\r\x1b[K");
  isProgressShown = false;
}

/** Prints a command's result: as one line of JSON, or as lines for people. */
export function report({ json }: { json: boolean }, value: unknown, lines: readonly string[]): void {
  clearProgress();
  const text = (json ? [JSON.stringify(value)] : lines).map((line) => `${printable(line)}\n`).join("");
  if (text) writeOutput(text);
}

export function table(rows: readonly (readonly string[])[]): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths =
    cells[0]?.map((_, column) => Math.max(...cells.map((row) => row[column]?.length ?? 0))) ?? [];
  return cells.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join("  ")
      .trimEnd(),
  );
}

export const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

const asText = (value: Json): string => (typeof value === "string" ? value : JSON.stringify(value));

export function reportFields(settings: { json: boolean }, fields: readonly Field[]): void {
  const values = Object.fromEntries(fields.map(({ key, value }) => [key, value]));
  report(settings, values, table(fields.map(({ key, value }) => [key, asText(value)])));
}
