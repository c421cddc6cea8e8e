// The command line of alljoyn-daemon.
import { Option, type Command } from "commander";
import type { ConfigItem } from "../../../core/router/config/config.ts";
import { UsageError, wholeNumber } from "../../options.ts";
import { Severity } from "./journal.ts";

const STANDARD_OUTPUT = 1;
const SOURCES = ["configFile", "session", "system", "internal", "custom"];
const TRANSPORTS = ["tcp", "udp", "slap"] as const;
const GONE_TRANSPORTS = ["bt", "ice", "wfd", "launchd"];
const ITEM_USAGE = {
  listen: "TRANSPORT OPTIONS, or TRANSPORT DEL",
  limit: "NAME VALUE",
  flag: "NAME VALUE",
  property: "NAME VALUE",
};

const listen = (name: string, value: string): ConfigItem => ({ kind: "listen", name, value });
const BUILT_IN: readonly ConfigItem[] = [
  ...(process.platform === "linux" ? [listen("unix", "abstract=alljoyn")] : []),
  ...(process.platform === "win32" ? [listen("npipe", "")] : []),
  listen("tcp", "iface=*,port=9955"),
  listen("udp", "iface=*,port=9955"),
];

export interface RouterFlags {
  /** A file's path, or what stands in for a file. */
  readonly source: string | { readonly name: string; readonly items: readonly ConfigItem[] };
  readonly without: readonly string[];
  /** Undefined leaves it to the configuration. */
  readonly fork: boolean | undefined;
  readonly switchUser: boolean;
  /** File descriptors. */
  readonly printAddress: number | undefined;
  readonly printPid: number | undefined;
  readonly verbosity: number;
  readonly check: boolean;
}

interface Given extends Record<(typeof TRANSPORTS)[number] | "switchUser", boolean> {
  configFile?: string;
  session?: true;
  system?: true;
  custom?: true;
  fork?: boolean;
  nofork?: true;
  printAddress?: number | true;
  printPid?: number | true;
  verbosity: number;
  check?: true;
}

/** One of the options that follow --custom, with its words. */
type Step = [option: ConfigItem["kind"] | "defaults" | "clear", ...words: string[]];

/** Returns what reads the flags, once the command line has been parsed. */
export function addRouterFlags(command: Command): () => RouterFlags {
  const source = (flags: string, description: string): Option => {
    const option = new Option(flags, description);
    return option.conflicts(SOURCES.filter((name) => name !== option.attributeName()));
  };
  const descriptor = wholeNumber(0, 65_535);
  command
    .addOption(source("--config-file <file>", "a busconfig file; SIGHUP reads it again"))
    .addOption(source("--internal", "the built-in configuration, which is the default"))
    .addOption(source("--session", "read /etc/dbus-1/session.conf"))
    .addOption(source("--system", "read /etc/dbus-1/system.conf"))
    .option("--check", "check the configuration, show what it amounts to, and stop")
    .option("--print-address [fd]", "print the address for applications on this computer", descriptor)
    .option("--print-pid [fd]", "print the process id", descriptor)
    .option("--fork", "run in the background")
    .addOption(new Option("--nofork", "stay in the foreground, whatever the file says").conflicts("fork"))
    .addOption(new Option("--no-fork").hideHelp())
    .option("--no-switch-user", "stay root, whatever the file says")
    .option("--verbosity <level>", "a syslog level; 3 is only errors", wholeNumber(0, 255), Severity.notice);
  for (const name of TRANSPORTS) command.option(`--no-${name}`, `do not listen on ${name.toUpperCase()}`);
  for (const name of GONE_TRANSPORTS) command.addOption(new Option(`--no-${name}`).hideHelp());
  command.addOption(source("--custom", "build a configuration from the options below, in their order"));
  const steps = addCustomSteps(command);

  return () => {
    const given = command.opts<Given>();
    const toDescriptor = (flag?: number | true): number | undefined =>
      flag === true ? STANDARD_OUTPUT : flag;
    return {
      source: sourceOf(given, steps),
      without: TRANSPORTS.filter((name) => !given[name]),
      fork: given.nofork ? false : given.fork,
      switchUser: given.switchUser,
      printAddress: toDescriptor(given.printAddress),
      printPid: toDescriptor(given.printPid),
      verbosity: given.verbosity,
      check: given.check ?? false,
    };
  };
}

/** Their order matters, which the parsed options do not keep. */
function addCustomSteps(command: Command): Step[] {
  const steps: Step[] = [];
  for (const kind of Object.keys(ITEM_USAGE) as ConfigItem["kind"][]) {
    command.option(`--${kind} <words...>`, ITEM_USAGE[kind], (word) => {
      const last = steps.at(-1);
      if (last?.[0] === kind && last.length === 2) last.push(word);
      else steps.push([kind, word]);
    });
  }
  command
    .option("--defaults", "add the built-in configuration")
    .option("--clear", "drop all that came before")
    .addOption(new Option("--end").hideHelp());
  for (const name of ["defaults", "clear"] as const) command.on(`option:${name}`, () => steps.push([name]));
  return steps;
}

function sourceOf(given: Given, steps: readonly Step[]): RouterFlags["source"] {
  if (given.custom) return { name: "--custom", items: steps.reduce(applyStep, []) };
  if (steps[0]) throw new UsageError(`--${steps[0][0]} needs --custom.`);
  if (given.configFile === "") throw new UsageError("--config-file needs the name of a file.");
  if (given.session || given.system) return `/etc/dbus-1/${given.session ? "session" : "system"}.conf`;
  return given.configFile ?? { name: "The built-in configuration", items: BUILT_IN };
}

function applyStep(items: readonly ConfigItem[], [kind, name, value]: Step): readonly ConfigItem[] {
  if (kind === "clear") return [];
  if (kind === "defaults") return [...items, ...BUILT_IN];
  if (name === undefined || value === undefined) throw new UsageError(`--${kind} takes ${ITEM_USAGE[kind]}.`);
  if (kind !== "listen" || value !== "DEL") return [...items, { kind, name, value }];
  return items.filter((item) => item.kind !== kind || item.name !== name);
}
