// Starting at login on Linux, by the freedesktop.org Autostart and Desktop Entry specifications.
import { mkdir, readFile, rm } from "node:fs/promises";
import { dirname } from "node:path";
import { fileError } from "../core/base/errors.ts";
import { saveFile } from "../core/base/replace-file.ts";

/** The desktop's own settings switch an entry off with one of these, and leave its file. */
const SWITCHED_OFF = /^(Hidden\s*=\s*true|X-GNOME-Autostart-enabled\s*=\s*false)\s*$/m;
const PLAIN_ARGUMENT = /^[\w./=:,+@%-]+$/;

/** One file in the person's autostart folder. */
export class AutostartFile {
  constructor(
    private readonly path: string,
    private readonly command: readonly [program: string, ...args: string[]],
  ) {}

  async isOn(): Promise<boolean> {
    const text = await this.#read();
    return text !== undefined && !SWITCHED_OFF.test(text);
  }

  async set(isOn: boolean): Promise<void> {
    try {
      if (isOn) await mkdir(dirname(this.path), { recursive: true });
      else await rm(this.path, { force: true });
    } catch (error) {
      throw fileError("write", this.path, error);
    }
    if (isOn) await saveFile(this.path, desktopEntry(this.command));
  }

  /** Each release of an AppImage has a name of its own, so an entry has to follow the program that is run. */
  async followProgram(): Promise<void> {
    const lines = (await this.#read())?.split("\n");
    const hasMoved = lines?.includes(programLine(this.command[0])) === false;
    if (hasMoved && (await this.isOn())) await this.set(true);
  }

  #read(): Promise<string | undefined> {
    return readFile(this.path, "utf8").catch(() => undefined);
  }
}

function desktopEntry(command: readonly [string, ...string[]]): string {
  const [program] = command;
  // GLib looks for the program before it turns %% back into %.
  const words = program.includes("%") ? ["env", ...command] : command;
  return [
    "[Desktop Entry]",
    "Type=Application",
    "Name=Joynery",
    "Comment=Controller for AllJoyn devices",
    "Icon=joynery-app",
    programLine(program),
    `Exec=${escapeValue(words.map(quoteArgument).join(" "))}`,
    "",
  ].join("\n");
}

/** The desktop passes over the entry once this program is gone. */
const programLine = (program: string): string => `TryExec=${escapeValue(program)}`;

function quoteArgument(argument: string): string {
  const quoted = PLAIN_ARGUMENT.test(argument) ? argument : `"${argument.replace(/["`$\\]/g, "\\$&")}"`;
  return quoted.replaceAll("%", "%%");
}

const escapeValue = (value: string): string =>
  value.replaceAll("\\", "\\\\").replaceAll("\n", "\\n").replaceAll("\r", "\\r").replaceAll("\t", "\\t");
