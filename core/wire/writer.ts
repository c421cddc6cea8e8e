import { JoyneryError } from "../base/errors.ts";
import { isObjectPath } from "./names.ts";
import {
  ALIGNMENT,
  INTEGER_RANGES,
  MAX_ARRAY_BYTES,
  MAX_VALUE_DEPTH,
  parseSignature,
  parseSingleType,
  type WireType,
} from "./signature.ts";
import { Variant, type Value } from "./values.ts";

export function marshal(signature: string, values: readonly Value[], littleEndian = true): Buffer {
  const writer = new Writer(littleEndian);
  writer.values(signature, values);
  return writer.finish();
}

/** Never names the value: it may be a secret. */
const expected = (what: string): JoyneryError => new JoyneryError("invalid-value", `Expected ${what}`);

/** Writes values in the D-Bus encoding, checking each against its type. */
export class Writer {
  #buffer = Buffer.allocUnsafe(384);
  #length = 0;

  constructor(readonly littleEndian: boolean) {}

  get length(): number {
    return this.#length;
  }

  finish(): Buffer {
    return this.#buffer.subarray(0, this.#length);
  }

  align(boundary: number): void {
    for (let at = this.#reserve(-this.#length & (boundary - 1)); at < this.#length; at++) {
      this.#buffer[at] = 0;
    }
  }

  byte(value: number): void {
    const at = this.#reserve(1);
    this.#buffer[at] = value;
  }

  uint32(value: number): void {
    this.align(4);
    this.setUint32(this.#reserve(4), value);
  }

  setUint32(at: number, value: number): void {
    if (this.littleEndian) this.#buffer.writeUInt32LE(value, at);
    else this.#buffer.writeUInt32BE(value, at);
  }

  bytes(value: Uint8Array): void {
    const at = this.#reserve(value.length);
    this.#buffer.set(value, at);
  }

  /** It must be valid. */
  signature(value: string): void {
    this.byte(value.length);
    for (let at = 0; at < value.length; at++) this.byte(value.charCodeAt(at));
    this.byte(0);
  }

  values(signature: string, values: readonly Value[]): void {
    const types = parseSignature(signature);
    if (types.length !== values.length) throw expected(`${types.length} values for "${signature}"`);
    types.forEach((type, index) => this.write(type, values[index]));
  }

  write(type: WireType, value: unknown, depth = 0): void {
    if (depth > MAX_VALUE_DEPTH) throw expected(`a value nested at most ${MAX_VALUE_DEPTH} deep`);
    this.align(ALIGNMENT[type.kind]);
    switch (type.kind) {
      case "y":
      case "n":
      case "q":
      case "i":
      case "u":
      case "h": {
        this.#integer(type.kind, value);
        return;
      }
      case "x":
      case "t": {
        this.#long(type.kind, value);
        return;
      }
      case "d":
        if (typeof value !== "number") throw expected("a number");
        {
          this.#eightBytes((buffer, at) => buffer.writeDoubleLE(value, at));
          return;
        }
      case "b":
        if (typeof value !== "boolean") throw expected("true or false");
        {
          this.uint32(Number(value));
          return;
        }
      case "s":
      case "o":
      case "g": {
        this.#text(type.kind, value);
        return;
      }
      case "v":
        if (!(value instanceof Variant)) throw expected("a Variant");
        this.#text("g", value.signature);
        {
          this.write(parseSingleType(value.signature), value.value, depth + 1);
          return;
        }
      case "struct":
        if (!Array.isArray(value) || value.length !== type.fields.length) {
          throw expected(`a struct of ${type.fields.length} values`);
        }
        {
          type.fields.forEach((field, index) => this.write(field, value[index], depth + 1));
          return;
        }
      case "array": {
        this.#array(ALIGNMENT[type.element.kind], () => this.#elements(type.element, value, depth + 1));
        return;
      }
      case "dict":
        if (!(value instanceof Map)) throw expected("a Map");
        {
          this.#array(8, () => {
            for (const [key, item] of value) {
              this.align(8);
              this.write(type.key, key);
              this.write(type.value, item, depth + 1);
            }
          });
          return;
        }
    }
  }

  #integer(kind: "y" | "n" | "q" | "i" | "u" | "h", value: unknown): void {
    const [min, max] = INTEGER_RANGES[kind];
    if (typeof value !== "number" || !Number.isInteger(value) || value < min || value > max) {
      throw expected(`a whole number from ${min} to ${max}`);
    }
    const size = ALIGNMENT[kind];
    const at = this.#reserve(size);
    for (let index = 0; index < size; index++) {
      this.#buffer[at + (this.littleEndian ? index : size - 1 - index)] = value >> (8 * index);
    }
  }

  #long(kind: "x" | "t", value: unknown): void {
    const [min, max] = INTEGER_RANGES[kind];
    if (typeof value !== "bigint" || value < min || value > max) {
      throw expected(`a bigint from ${min} to ${max}`);
    }
    this.#eightBytes((buffer, at) => buffer.writeBigUInt64LE(BigInt.asUintN(64, value), at));
  }

  #eightBytes(writeLittleEndian: (buffer: Buffer, at: number) => void): void {
    const at = this.#reserve(8);
    writeLittleEndian(this.#buffer, at);
    if (!this.littleEndian) this.#buffer.subarray(at, at + 8).reverse();
  }

  #text(kind: "s" | "o" | "g", value: unknown): void {
    if (typeof value !== "string" || value.includes("\0")) throw expected("text without a nul character");
    if (kind === "o" && !isObjectPath(value)) throw expected("an object path, such as /a/b");
    if (kind === "g") {
      parseSignature(value);
      this.signature(value);
      return;
    }
    const size = Buffer.byteLength(value);
    this.uint32(size);
    const at = this.#reserve(size);
    // As many bytes as characters means ASCII, which can be copied as it is.
    this.#buffer.write(value, at, size === value.length ? "latin1" : "utf8");
    this.byte(0);
  }

  #elements(element: WireType, value: unknown, depth: number): void {
    if (element.kind === "y" && value instanceof Uint8Array) {
      this.bytes(value);
    } else if (Array.isArray(value)) {
      for (const item of value) this.write(element, item, depth);
    } else {
      throw expected("an array");
    }
  }

  #array(elementAlignment: number, writeElements: () => void): void {
    const sizeAt = this.#reserve(4);
    this.align(elementAlignment);
    const start = this.#length;
    writeElements();
    const size = this.#length - start;
    if (size > MAX_ARRAY_BYTES) {
      throw new JoyneryError(
        "too-large",
        `An array of ${size} bytes is over the limit of ${MAX_ARRAY_BYTES}`,
      );
    }
    this.setUint32(sizeAt, size);
  }

  /** May replace the buffer, so call it before reading `#buffer`. */
  #reserve(size: number): number {
    const at = this.#length;
    this.#length += size;
    if (this.#length > this.#buffer.length) {
      const larger = Buffer.allocUnsafe(Math.max(this.#buffer.length * 2, this.#length + 64));
      this.#buffer.copy(larger, 0, 0, at);
      this.#buffer = larger;
    }
    return at;
  }
}
