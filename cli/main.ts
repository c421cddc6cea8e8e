#!/usr/bin/env node
import { setLogSink } from "../core/base/log.ts";
import { loadCommands } from "./command-files.ts";
import { printFailureAsJsonIfAsked, reportFailure } from "./failure.ts";
import { endWithOutputIfEndless } from "./lifetime.ts";
import { commandNamedIn, createProgram } from "./program.ts";
import { note } from "./terminal.ts";

const args = process.argv.slice(2);
setLogSink(({ level, module, text }) => note(`${level} ${module}: ${text}`));
printFailureAsJsonIfAsked(args);

try {
  await createProgram(await loadCommands(commandNamedIn(args)))
    .hook("preAction", (_, command) => endWithOutputIfEndless(command))
    .parseAsync();
} catch (error) {
  reportFailure(error);
}
