import type { Argument, FormValue, FormVariant, Json, WireType } from "../../core/api/types.ts";
import { JoyneryError } from "../../core/base/errors.ts";
import { parseTypedNumber } from "../ui/typed-number.ts";

export const isBytes = (type: WireType): boolean => type.kind === "array" && type.element.kind === "y";

/** A dictionary is edited as a list of pairs. */
export const itemType = (type: Extract<WireType, { kind: "array" | "dict" }>): WireType =>
  type.kind === "array" ? type.element : { kind: "struct", fields: [type.key, type.value] };

export function blankValue(type: WireType): FormValue {
  switch (type.kind) {
    case "b":
      return false;
    case "s":
    case "g":
      return "";
    case "o":
      return "/";
    case "v":
      return { signature: "s", type: { kind: "s" }, value: "" };
    case "struct":
      return type.fields.map(blankValue);
    case "array":
    case "dict":
      return isBytes(type) ? "" : [];
    default:
      return "0";
  }
}

/** What the device gives as the default, or else the first value that it allows. */
export function startingValue(type: WireType, arg: Omit<Argument, "type">): FormValue {
  const blank = blankValue(type);
  const given = arg.default ?? Object.values(arg.enum ?? {})[0] ?? Math.max(0, arg.min ?? 0);
  if (typeof blank === "boolean") return given === true;
  if (blank === "0" || (type.kind === "s" && arg.default !== undefined)) return String(given);
  return blank;
}

/** What is not a number stays text, so that the controller's check says what was expected. */
export function toJson(type: WireType, value: FormValue): Json {
  const items = value as readonly FormValue[];
  const text = value as string;
  switch (type.kind) {
    case "b":
    case "s":
    case "o":
    case "g":
      return value as string | boolean;
    case "x":
    case "t":
      return text.trim();
    case "v": {
      const held = value as FormVariant;
      return { [`@${held.signature}`]: toJson(held.type, held.value) };
    }
    case "struct":
      return type.fields.map((field, index) => toJson(field, items[index] ?? ""));
    case "array":
      return isBytes(type) ? text.replace(/\s/g, "") : items.map((item) => toJson(type.element, item));
    case "dict": {
      const entries = new Map<string, Json>();
      for (const item of items) {
        const [key, held] = toJson(itemType(type), item) as [Json, Json];
        // JSON would keep only the last, and lose the other without a word.
        if (entries.has(String(key))) {
          throw new JoyneryError("invalid-value", `The key "${String(key)}" is there twice.`);
        }
        entries.set(String(key), held);
      }
      return Object.fromEntries(entries);
    }
    default:
      return numberIn(text) ?? text;
  }
}

/** As a person types it, or as a programmer does, such as 0x1F. */
function numberIn(text: string): number | undefined {
  const typed = parseTypedNumber(text);
  if (typed.problem === undefined) return typed.value;
  return /^\s*0x[\da-f]+\s*$/i.test(text) ? Number(text) : undefined;
}

const BASIC_NAMES = {
  ...{ s: "text", b: "on or off", y: "byte", n: "int16", q: "uint16", i: "int32", u: "uint32" },
  ...{ x: "int64", t: "uint64", d: "number", o: "object path", g: "signature", h: "handle", v: "variant" },
};

export function typeName(type: WireType): string {
  if (type.kind === "array") return isBytes(type) ? "bytes, in hexadecimal" : "list";
  if (type.kind === "dict") return "dictionary";
  return type.kind === "struct" ? "struct" : BASIC_NAMES[type.kind];
}
