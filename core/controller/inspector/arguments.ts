// Arguments as people give them: each is the text of a JSON value.
import { hasCode, JoyneryError } from "../../base/errors.ts";
import { shortList } from "../../drivers/values.ts";
import { fromJson, toJson, type Json } from "../../wire/json-values.ts";
import type { Value, Variant } from "../../wire/values.ts";
import { valueNamed } from "./meanings.ts";
import type { Argument, Member } from "./members.ts";

/** Types that JSON holds as text. They may go without quotes, which also keeps all 64 bits of a number. */
const TEXTUAL = ["s", "o", "g", "x", "t", "ay"];

export function parseArgument(signature: string, text: string): Json {
  const isTextual = TEXTUAL.includes(signature);
  const looksLikeJson = text.startsWith('"') || (signature === "ay" && text.startsWith("["));
  if (isTextual && !looksLikeJson) return text;
  try {
    return JSON.parse(text) as Json;
  } catch {
    throw new JoyneryError("invalid-value", "Expected JSON, in which text has double quotes");
  }
}

/** An enum's value may be given by its name. Any number goes, as the inspector is also for testing a device. */
function parseNamed(arg: Argument, text: string): Json {
  const isName = arg.enum && arg.type?.kind !== "array" && !/^\s*"?-?\d[\d.e+-]*"?\s*$/i.test(text);
  if (!isName) return parseArgument(arg.signature, text);
  const value = valueNamed(arg, text.replace(/^"(.*)"$/, "$1"));
  if (value !== undefined) return value;
  throw new JoyneryError("invalid-value", `Expected a number, or one of ${shortList(Object.keys(arg.enum))}`);
}

/** `previous` gives its types to the bare variants of a property. Errors never quote a value: it may be a secret. */
export function toValues(
  { name, args }: Member,
  texts: readonly string[],
  previous?: Value,
): [string, Variant][] {
  if (texts.length !== args.length) {
    const wanted = args.map((arg) => `${arg.name} (${arg.signature})`).join(", ") || "no arguments";
    throw new JoyneryError("invalid-value", `${name} takes ${wanted}, but was given ${texts.length}.`);
  }
  return args.map((arg, index) => {
    const { name, signature } = arg;
    try {
      return [name, fromJson(signature, parseNamed(arg, texts[index] ?? ""), previous)];
    } catch (error) {
      if (!hasCode(error, "invalid-value", "malformed", "too-large")) throw error;
      throw new JoyneryError("invalid-value", `${name} (${signature}): ${error.message}.`);
    }
  });
}

export const namedJson = (values: Record<string, Value>): Record<string, Json> =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [name, toJson(value)]));
