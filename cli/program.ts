import { Command } from "commander";
import { version } from "../package.json";
import type { AddCommands } from "./command-files.ts";
import { addExamples } from "./examples.ts";
import { addGlobalOptions } from "./options.ts";

const NOTES = `
DEVICE is a device's name, id, device id, app id or bus name.
A command uses the app or serve that runs on its data folder, and otherwise works alone.
Secrets come from a prompt, JOYNERY_PASSCODE or JOYNERY_WIFI_PASSWORD.
Some devices need JOYNERY_USER, or the fingerprint to trust in JOYNERY_CERTIFICATE.`;

export function createProgram(commands: readonly AddCommands[]): Command {
  const program = new Command("joynery")
    .description("Discover, configure, onboard, operate and stream audio to AllJoyn devices.")
    .version(version)
    .configureHelp({ showGlobalOptions: true })
    .showHelpAfterError("Add --help to see how it is used.")
    .exitOverride()
    .addHelpText("after", NOTES);
  addGlobalOptions(program);
  for (const add of commands) add(program);
  addExamples(program);
  return program;
}

/** The first word that is neither a global option nor the value of one. */
export function commandNamedIn(args: readonly string[]): string | undefined {
  const { options } = createProgram([]);
  for (let index = 0; index < args.length; index++) {
    const word = args[index] ?? "";
    const option = options.find(({ long }) => long === word.split("=")[0]);
    if (!option) return word;
    if (option.required && !word.includes("=")) index++;
  }
  return undefined;
}
