// A call as a line for a shell. Its quoting means the same to sh, bash, zsh and PowerShell.
import { fieldText } from "../../services/about/announcements.ts";
import { deviceName, isMeantBy, type Device } from "../device.ts";
import { parseArgument } from "./arguments.ts";
import { fullName, type Located } from "./members.ts";

/** A device chooses its own names, so only a harmless one is used. */
const HARMLESS = /^[\p{L}\p{N}][\p{L}\p{N} ._:-]*$/u;
/** What would end the quotes in one of those shells, or act on the terminal. JSON can spell each as an escape. */
const NEEDS_ESCAPE = /['\u2018-\u201b\p{Cc}\u2028-\u202e\u2066-\u2069]/gu;

const quoted = (word: string): string => (/^[\w/:-][\w/.:-]*$/.test(word) ? word : `'${word}'`);

const escaped = (json: string): string =>
  json.replace(NEEDS_ESCAPE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** The most readable word that stands for this device and no other. */
export function wordFor(device: Device, all: readonly Device[]): string {
  const { fields } = device.announcement;
  const words = [deviceName(device), fieldText(fields, "DeviceId"), fieldText(fields, "AppId")];
  const isClear = (word: string) => !all.some((other) => other !== device && isMeantBy(other, word));
  return words.find((word) => HARMLESS.test(word) && isClear(word)) ?? device.id;
}

/** A property is read without an argument, and written with one. */
function verbFor({ member }: Located, hasArguments: boolean): string {
  if (member.kind === "method") return "call";
  if (member.kind === "signal") return "monitor";
  return hasArguments ? "set" : "get";
}

export function commandLine(device: string, located: Located, texts: readonly string[]): string {
  const { address, member } = located;
  const verb = verbFor(located, texts.length > 0);
  const args = texts.map((text, index) =>
    escaped(JSON.stringify(parseArgument(member.args[index]?.signature ?? "", text))),
  );
  return ["joynery", verb, device, address.path, fullName(address), ...args].map(quoted).join(" ");
}
