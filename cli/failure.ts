// How a command ends badly: its exit status and, with `--json`, one line on standard error for programs.
import { CommanderError } from "commander";
import { JoyneryError, messageOf, type ErrorCode } from "../core/base/errors.ts";
import { UsageError } from "./options.ts";
import { outputFailed } from "./terminal-streams.ts";
import { note } from "./terminal.ts";

const FAILED = 1;
const WRONG_USAGE = 2;

export interface CommandFailure {
  readonly code: ErrorCode | "usage";
  readonly message: string;
}

let printsJson = false;

/** It reads the arguments itself, as their parser stops at the first mistake. */
export function printFailureAsJsonIfAsked(args: readonly string[]): void {
  const end = args.indexOf("--");
  printsJson = args.slice(0, end < 0 ? undefined : end).includes("--json");
}

/** The line for people is the caller's. Only a command's first failure is printed as JSON. */
export function markFailed({ code, message }: CommandFailure): void {
  if (code === "usage") process.exitCode = WRONG_USAGE;
  else process.exitCode ||= FAILED;
  if (!printsJson) return;
  printsJson = false;
  note(JSON.stringify({ error: { code, message } }));
}

/** For whatever a command has thrown: the line for people, and then as `markFailed`. */
export function reportFailure(error: unknown): void {
  if (error instanceof CommanderError) {
    // Commander has printed its own message. Help and the version end this way too.
    if (error.exitCode !== 0) markFailed({ code: "usage", message: parserMessage(error) });
    return;
  }
  const failure = failureOf(error);
  note(`joynery: ${failure.message}`);
  markFailed(failure);
}

outputFailed.on(reportFailure);

function parserMessage({ code, message }: CommanderError): string {
  return code === "commander.help" ? "Name a command." : message.replace(/^error: /, "");
}

function failureOf(error: unknown): CommandFailure {
  if (error instanceof UsageError) return { code: "usage", message: error.message };
  if (!(error instanceof JoyneryError)) return { code: "internal", message: messageOf(error) };
  const { code, message, cause } = error;
  if (code === "passcode-required") {
    return { code, message: `${message} Set JOYNERY_PASSCODE, or run this in a terminal.` };
  }
  // The API keeps the text of an unexpected error as its detail.
  return { code, message: code === "internal" && cause ? `${message} ${messageOf(cause)}` : message };
}
