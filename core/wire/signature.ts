import { setBounded } from "../base/collections.ts";
import { JoyneryError } from "../base/errors.ts";

export type BasicCode = "y" | "b" | "n" | "q" | "i" | "u" | "x" | "t" | "d" | "h" | "s" | "o" | "g";

/** One complete type of a signature. */
export type WireType =
  | { readonly kind: BasicCode }
  | { readonly kind: "v" }
  | { readonly kind: "array"; readonly element: WireType }
  | { readonly kind: "dict"; readonly key: WireType; readonly value: WireType }
  | { readonly kind: "struct"; readonly fields: readonly WireType[] };

const MAX_SIGNATURE_LENGTH = 255;
const MAX_NESTING = 32;
export const MAX_ARRAY_BYTES = 131_072;
/** Variants nest without showing in a signature, so values have a depth limit of their own. */
export const MAX_VALUE_DEPTH = 96;

export const ALIGNMENT: Readonly<Record<WireType["kind"], number>> = {
  ...{ y: 1, g: 1, v: 1, n: 2, q: 2 },
  ...{ b: 4, i: 4, u: 4, h: 4, s: 4, o: 4, array: 4, dict: 4 },
  ...{ x: 8, t: 8, d: 8, struct: 8 },
};

export const INTEGER_RANGES = {
  y: [0, 0xff],
  n: [-0x8000, 0x7fff],
  q: [0, 0xffff],
  i: [-0x8000_0000, 0x7fff_ffff],
  u: [0, 0xffff_ffff],
  h: [0, 0xffff_ffff],
  x: [-(2n ** 63n), 2n ** 63n - 1n],
  t: [0n, 2n ** 64n - 1n],
} as const;

const isBasic = (code: string | undefined): code is BasicCode => !!code && "ybnqiuxtdhsog".includes(code);

const parsed = new Map<string, readonly WireType[]>();

export function parseSignature(signature: string): readonly WireType[] {
  let types = parsed.get(signature);
  if (!types) {
    types = parse(signature);
    setBounded(parsed, signature, types, 1024);
  }
  return types;
}

/** Parses a signature that must hold exactly one type, as that of a variant or a property does. */
export function parseSingleType(signature: string): WireType {
  const types = parseSignature(signature);
  const type = types[0];
  if (!type || types.length > 1) throw invalid(signature, "it must be exactly one type");
  return type;
}

function invalid(signature: string, reason: string): JoyneryError {
  return new JoyneryError("malformed", `Invalid signature ${JSON.stringify(signature)}: ${reason}`);
}

function parse(signature: string): WireType[] {
  if (signature.length > MAX_SIGNATURE_LENGTH) throw invalid(signature, "it is too long");
  let at = 0;

  function next(arrays: number, structs: number): WireType {
    if (arrays > MAX_NESTING || structs > MAX_NESTING) throw invalid(signature, "it nests too deeply");
    const code = signature[at++];
    if (isBasic(code) || code === "v") return { kind: code };
    if (code === "a" && signature[at] === "{") {
      const key = signature[at + 1];
      if (!isBasic(key)) throw invalid(signature, "a dictionary key must be a basic type");
      at += 2;
      const value = next(arrays + 1, structs + 1);
      if (signature[at++] !== "}") throw invalid(signature, "a dictionary holds one key and one value");
      return { kind: "dict", key: { kind: key }, value };
    }
    if (code === "a") return { kind: "array", element: next(arrays + 1, structs) };
    if (code !== "(") throw invalid(signature, code ? `"${code}" is unexpected` : "it ends too early");
    const fields = [next(arrays, structs + 1)];
    while (signature[at] !== ")") fields.push(next(arrays, structs + 1));
    at++;
    return { kind: "struct", fields };
  }

  const types: WireType[] = [];
  while (at < signature.length) types.push(next(0, 0));
  return types;
}
