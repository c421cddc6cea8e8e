import { setLogSink } from "../core/base/log.ts";
import { loadCommands } from "./command-files.ts";
import { printFailureAsJsonIfAsked, reportFailure } from "./failure.ts";
import { endWithOutputIfEndless } from "./lifetime.ts";
import { commandNamedIn, createProgram } from "./program.ts";
import { note } from "./terminal.ts";

async function run(args: readonly string[]): Promise<void> {
  if (args[0] === "__complete") {
    const { complete } = await import("./completion/complete.ts");
    return complete(args.slice(1));
  }
  printFailureAsJsonIfAsked(args);
  const program = createProgram(await loadCommands(commandNamedIn(args)));
  program.hook("preAction", (_, command) => endWithOutputIfEndless(command));
  await program.parseAsync(args, { from: "user" });
}

export function main(args: readonly string[]): Promise<void> {
  setLogSink(({ level, module, text }) => note(`${level} ${module}: ${text}`));
  return run(args).catch(reportFailure);
}
