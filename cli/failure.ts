// How a command ends badly: its exit status and, with `--json`, one line on standard error for programs.
import type { ErrorCode } from "../core/base/errors.ts";
import { FAILED } from "./terminal-streams.ts";
import { note } from "./terminal.ts";

export interface CommandFailure {
  readonly code: ErrorCode | "usage";
  readonly message: string;
}

let printsJson = false;

export function printFailureAsJson(): void {
  printsJson = true;
}

/** The line for people is the caller's. Only a command's first failure is printed as JSON. */
export function markFailed({ code, message }: CommandFailure, status = FAILED): void {
  process.exitCode = status;
  if (printsJson) note(JSON.stringify({ error: { code, message } }));
  printsJson = false;
}
