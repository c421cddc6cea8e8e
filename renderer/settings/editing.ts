// How a field's value becomes what an editor holds, and back.
import type { Field, Json } from "../../core/api/types.ts";
import type { Draft } from "../stores/drafts.ts";
import { parseTypedNumber } from "../ui/typed-number.ts";
import { directionsEscaped, undirected } from "../ui/words.ts";

export type EditorKind = "switch" | "language" | "text" | "integer" | "decimal" | "hex" | "lines" | "json";

const INTEGER_TYPES = new Map([
  ["y", { bits: 8n, isSigned: false }],
  ["n", { bits: 16n, isSigned: true }],
  ["q", { bits: 16n, isSigned: false }],
  ["i", { bits: 32n, isSigned: true }],
  ["u", { bits: 32n, isSigned: false }],
  ["x", { bits: 64n, isSigned: true }],
  ["t", { bits: 64n, isSigned: false }],
]);

export function rangeOf({ signature }: Field): { min: bigint; max: bigint } | undefined {
  const type = INTEGER_TYPES.get(signature);
  if (!type) return undefined;
  const min = type.isSigned ? -(1n << (type.bits - 1n)) : 0n;
  return { min, max: min + (1n << type.bits) - 1n };
}

export function editorKind(field: Field): EditorKind {
  const { key, signature, value } = field;
  if (signature === "b") return "switch";
  if (signature === "s" && key === "DefaultLanguage") return "language";
  if (["s", "o", "g"].includes(signature)) return "text";
  if (signature === "d") return "decimal";
  if (signature === "ay") return "hex";
  // One item a line cannot hold an item that is empty or has a line break.
  if (signature === "as" && Array.isArray(value) && value.every((item) => /^.+$/.test(String(item)))) {
    return "lines";
  }
  return rangeOf(field) ? "integer" : "json";
}

export function toDraft(field: Field): Draft {
  const kind = editorKind(field);
  if (kind === "switch") return field.value === true;
  if (kind === "json") return directionsEscaped(JSON.stringify(field.value));
  return [field.value].flat().join("\n");
}

export const isSecret = ({ key }: Field): boolean => /pass(code|word|phrase)/i.test(key);

export function valueInWords(value: Json): string {
  if (typeof value === "boolean") return value ? "on" : "off";
  if (typeof value === "string") return `“${undirected(value)}”`;
  if (Array.isArray(value)) return value.map(valueInWords).join(", ") || "nothing";
  return directionsEscaped(JSON.stringify(value));
}

export type Parsed = { value: Json; problem?: undefined } | { problem: string };

function fromName(name: string, maxBytes = Infinity): Parsed {
  if (name.trim() === "") return { problem: "Enter a name." };
  const bytes = new TextEncoder().encode(name).length;
  if (bytes <= maxBytes) return { value: name };
  const unit = bytes === name.length ? "characters" : "bytes, and accents and symbols take several each";
  return { problem: `That is too long by ${bytes - maxBytes}. The name holds ${maxBytes} ${unit}.` };
}

export function fromDraft(field: Field, draft: Draft, maxNameBytes?: number): Parsed {
  if (typeof draft === "boolean") return { value: draft };
  if (field.key === "DeviceName" && field.signature === "s") return fromName(draft, maxNameBytes);
  switch (editorKind(field)) {
    case "integer": {
      const { min = 0n, max = 0n } = rangeOf(field) ?? {};
      const number = parseTypedNumber(draft, { isWhole: true, min, max });
      if (number.problem !== undefined) return number;
      return { value: max > Number.MAX_SAFE_INTEGER ? number.text : number.value };
    }
    case "decimal": {
      const number = parseTypedNumber(draft);
      return number.problem === undefined ? { value: number.value } : number;
    }
    case "hex": {
      const digits = draft.replace(/[\s:-]/g, "");
      return /^([0-9a-f]{2})*$/i.test(digits)
        ? { value: digits }
        : { problem: "Enter pairs of hexadecimal digits." };
    }
    case "lines":
      return { value: draft.split(/\r?\n/).filter(Boolean) };
    case "json":
      try {
        return { value: JSON.parse(draft) as Json };
      } catch {
        return { problem: "Enter valid JSON." };
      }
    default:
      return { value: draft };
  }
}
