// What the commands share that name a member of an object.
import { Option, type Command } from "commander";
import type { MemberAddress } from "../core/api/types.ts";
import { isObjectPath } from "../core/api/values.ts";
import { hasCode, JoyneryError } from "../core/base/errors.ts";
import { readAtMost } from "../core/base/read-at-most.ts";
import { decodeText } from "../core/base/text.ts";
import { UsageError, wholeNumber } from "./options.ts";
import { withDevice, type DeviceContext } from "./with-api.ts";

/** Room for the largest array of bytes, written as a list with one on each line. */
const MAX_INPUT_MIB = 4;

export const JSON_HELP = `
Values are JSON. A struct is a list, a dictionary an object, and bytes are hexadecimal text.
A variant can name its type: {"@q": 5}. Text needs no quotes unless it is inside another value.
A number that the device has a name for can be given by that name.
A value of - is read from standard input, which keeps a secret out of the arguments.`;

export const commented = (line: string, comment?: string): string =>
  comment ? `${line}  # ${comment}` : line;

export const portOption = (): Option =>
  new Option("--port <number>", "the session port, when the device is given as an advertised name").argParser(
    wholeNumber(1, 0xffff),
  );

/** Like `withDevice`, but the device can also be any advertised name. The command has `portOption`. */
export function withInspected(
  command: Command,
  query: string,
  work: (context: DeviceContext) => Promise<void>,
): Promise<void> {
  const { port } = command.opts<{ port?: number }>();
  const inspect = async (context: DeviceContext): Promise<void> => {
    if (port) await context.api.inspector.setPort({ id: context.id, port });
    try {
      await work(context);
    } catch (error) {
      if (!hasCode(error, "port-required")) throw error;
      throw new JoyneryError(error.code, error.message.replace(/\.$/, " with --port."), { cause: error });
    }
  };
  return withDevice(command, query, inspect, { anyName: true });
}

export function objectPath(path: string): string {
  if (isObjectPath(path)) return path;
  throw new UsageError(`"${path}" is not an object path, such as /a/b. joynery introspect lists them.`);
}

export function addressOf(path: string, fullName: string): Omit<MemberAddress, "kind"> {
  const [, owner, name] = /^(.+)\.([^.]+)$/.exec(fullName) ?? [];
  if (owner && name) return { path: objectPath(path), interface: owner, name };
  throw new UsageError(`Give the interface too, as in org.example.Lamp.${fullName}.`);
}

export async function withStandardInput(values: readonly string[]): Promise<string[]> {
  const count = values.filter((value) => value === "-").length;
  if (count > 1) throw new UsageError("Only one value can come from standard input.");
  const input = count === 1 ? await readValue() : "";
  return values.map((value) => (value === "-" ? input : value));
}

async function readValue(): Promise<string> {
  const bytes = await readAtMost(process.stdin, MAX_INPUT_MIB * 2 ** 20);
  if (bytes) return decodeText(bytes).replace(/\r?\n$/, "");
  throw new JoyneryError("too-large", `A value from standard input can be at most ${MAX_INPUT_MIB} MiB.`);
}
