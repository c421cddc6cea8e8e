#!/usr/bin/env node
import { CommanderError } from "commander";
import { hasCode, messageOf } from "../core/base/errors.ts";
import { setLogSink } from "../core/base/log.ts";
import { endWithOutputIfEndless } from "./lifetime.ts";
import { UsageError } from "./options.ts";
import { createProgram } from "./program.ts";
import { FAILED } from "./terminal-streams.ts";
import { note } from "./terminal.ts";

const WRONG_USAGE = 2;

setLogSink(({ level, module, text }) => note(`${level} ${module}: ${text}`));

try {
  await createProgram()
    .hook("preAction", (_, command) => endWithOutputIfEndless(command))
    .parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    // Help and the version end this way too.
    if (error.exitCode !== 0) process.exitCode = WRONG_USAGE;
  } else {
    const advice = hasCode(error, "passcode-required")
      ? " Set JOYNERY_PASSCODE, or run this in a terminal."
      : "";
    note(`joynery: ${messageOf(error)}${advice}`);
    process.exitCode = error instanceof UsageError ? WRONG_USAGE : FAILED;
  }
}
