import { getSystemErrorName } from "node:util";
import type Koffi from "koffi";
import { loadKoffi } from "./koffi.ts";

type Call = (...args: unknown[]) => number;

let koffi: typeof Koffi | undefined;
const declared = new Map<string, Call>();

/** Calls the C library. A failed call throws an error with a `code`, as Node's own do. */
export function call(prototype: string, ...args: unknown[]): number {
  koffi ??= loadKoffi();
  const native = declared.get(prototype) ?? (koffi.load(null).func(prototype) as Call);
  declared.set(prototype, native);
  const result = native(...args);
  if (result >= 0) return result;
  const code = getSystemErrorName(-koffi.errno());
  throw Object.assign(new Error(code), { code });
}
