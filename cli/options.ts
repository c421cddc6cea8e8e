import { InvalidArgumentError, type Command } from "commander";
import { resolvePlacement, type Placement } from "../core/api/placement.ts";
import { parseBusAddress, type BusAddress } from "../core/api/values.ts";
import { messageOf } from "../core/base/errors.ts";

export class UsageError extends Error {}

export interface Settings extends Placement {
  json: boolean;
  alone: boolean;
  externalRouter?: BusAddress;
  /** Undefined leaves each command its own default. */
  timeoutMs: number | undefined;
}

export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^-?\d+$/.test(text) && +text >= min && +text <= max) return +text;
    throw new InvalidArgumentError(`Give a whole number from ${min} to ${max}.`);
  };
}

function seconds(text: string): number {
  const value = Number(text);
  if (value > 0 && value <= 1_000_000) return value;
  throw new InvalidArgumentError("Give a number of seconds above 0.");
}

function busAddress(text: string): BusAddress {
  try {
    return parseBusAddress(text);
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}

/** The words that lead to a command, such as `config set`. */
export const wordsOf = (command: Command): string[] =>
  command.parent ? [...wordsOf(command.parent), command.name()] : [];

const NEED_OWN_ROUTER = [
  "address add",
  "doctor",
  "notify",
  "onboard new",
  "router",
  "serve",
  "simulate",
  "sink",
  "traffic",
];

export function addGlobalOptions(program: Command): void {
  program
    .option("--json", "print JSON on standard output")
    .option("--timeout <seconds>", "how long to look for devices, and to wait for each answer", seconds)
    .option(
      "--interface <name>",
      "use only this network interface (repeatable); lo keeps traffic on this computer",
      collect,
    )
    .option("--data-dir <dir>", "where keys and groups are stored")
    .option("--alone", "work alone, even if the app or serve is running")
    .option("--router <address>", "attach to a running router, such as unix:abstract=alljoyn", busAddress)
    .hook("preAction", (_, command) => {
      const words = wordsOf(command);
      if (program.opts().router && NEED_OWN_ROUTER.includes(words.join(" "))) {
        throw new UsageError(`${words[0]} needs a router of its own, and so does not take --router.`);
      }
    });
}

export function settingsOf(command: Command): Settings {
  const flags = command.optsWithGlobals<{
    json?: boolean;
    alone?: boolean;
    timeout?: number;
    interface?: string[];
    dataDir?: string;
    router?: BusAddress;
  }>();
  return {
    ...resolvePlacement(flags),
    json: flags.json ?? false,
    alone: flags.alone ?? false,
    externalRouter: flags.router,
    timeoutMs: flags.timeout && flags.timeout * 1000,
  };
}
