import { isAscii } from "node:buffer";
import { JoyneryError } from "../base/errors.ts";
import { isObjectPath } from "./names.ts";
import {
  ALIGNMENT,
  MAX_ARRAY_BYTES,
  MAX_VALUE_DEPTH,
  parseSignature,
  parseSingleType,
  type WireType,
} from "./signature.ts";
import { Variant, type Value } from "./values.ts";

/** From this length on it pays to check whether text can be copied as it is. */
const LONG_TEXT_BYTES = 1024;

export function unmarshal(signature: string, bytes: Buffer, littleEndian = true): Value[] {
  const reader = new Reader(bytes, littleEndian);
  const values = parseSignature(signature).map((type) => reader.read(type));
  if (reader.offset !== bytes.length) throw malformed("it is longer than its signature says");
  return values;
}

export function malformed(reason: string): JoyneryError {
  return new JoyneryError("malformed", `Malformed message: ${reason}`);
}

/** Reads values in the D-Bus encoding. Every length is checked before it is used. */
export class Reader {
  readonly #view: DataView;

  constructor(
    private readonly bytes: Buffer,
    private readonly littleEndian: boolean,
    public offset = 0,
  ) {
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  align(boundary: number): void {
    this.#take(-this.offset & (boundary - 1));
  }

  byte(): number {
    return this.#view.getUint8(this.#take(1));
  }

  variant(depth = 0): Variant {
    const signature = this.#text(this.byte());
    return new Variant(signature, this.read(parseSingleType(signature), depth + 1));
  }

  read(type: WireType, depth = 0): Value {
    if (depth > MAX_VALUE_DEPTH) throw malformed("its values nest too deeply");
    this.align(ALIGNMENT[type.kind]);
    switch (type.kind) {
      case "y":
        return this.byte();
      case "n":
        return this.#view.getInt16(this.#take(2), this.littleEndian);
      case "q":
        return this.#view.getUint16(this.#take(2), this.littleEndian);
      case "i":
        return this.#view.getInt32(this.#take(4), this.littleEndian);
      case "u":
      case "h":
        return this.#uint32();
      case "x":
        return this.#view.getBigInt64(this.#take(8), this.littleEndian);
      case "t":
        return this.#view.getBigUint64(this.#take(8), this.littleEndian);
      case "d":
        return this.#view.getFloat64(this.#take(8), this.littleEndian);
      case "b": {
        const value = this.#uint32();
        if (value > 1) throw malformed("a boolean is neither 0 nor 1");
        return value === 1;
      }
      case "s":
        return this.#text(this.#uint32());
      case "o": {
        const path = this.#text(this.#uint32());
        if (!isObjectPath(path)) throw malformed("an object path is invalid");
        return path;
      }
      case "g": {
        const signature = this.#text(this.byte());
        parseSignature(signature);
        return signature;
      }
      case "v":
        return this.variant(depth);
      case "struct":
        return type.fields.map((field) => this.read(field, depth + 1));
      case "array":
        if (type.element.kind === "y") return this.#byteArray();
        return this.#array(ALIGNMENT[type.element.kind], () => this.read(type.element, depth + 1));
      case "dict":
        return new Map(
          this.#array(8, (): [Value, Value] => {
            this.align(8);
            return [this.read(type.key), this.read(type.value, depth + 1)];
          }),
        );
    }
  }

  #uint32(): number {
    return this.#view.getUint32(this.#take(4), this.littleEndian);
  }

  #text(size: number): string {
    const start = this.#take(size + 1);
    if (this.bytes[start + size] !== 0) throw malformed("a string has no terminator");
    // The signature of nearly every variant, and so of every header field.
    const first = this.#view.getUint8(start);
    if (size === 1 && first > 0 && first < 0x80) return String.fromCharCode(first);
    const isLongAscii = size > LONG_TEXT_BYTES && isAscii(this.bytes.subarray(start, start + size));
    const text = this.bytes.toString(isLongAscii ? "latin1" : "utf8", start, start + size);
    // Small devices send whole fixed-size C buffers: the text is what precedes the first nul.
    const end = text.indexOf("\0");
    return end < 0 ? text : text.slice(0, end);
  }

  #arraySize(): number {
    const size = this.#uint32();
    if (size > MAX_ARRAY_BYTES) throw malformed(`an array of ${size} bytes is over the limit`);
    return size;
  }

  #byteArray(): Uint8Array {
    const start = this.#take(this.#arraySize());
    return this.bytes.subarray(start, this.offset);
  }

  #array<T>(elementAlignment: number, readElement: () => T): T[] {
    const size = this.#arraySize();
    this.align(elementAlignment);
    const end = this.offset + size;
    const elements: T[] = [];
    while (this.offset < end) elements.push(readElement());
    if (this.offset !== end) throw malformed("an element runs past the end of its array");
    return elements;
  }

  #take(size: number): number {
    const at = this.offset;
    if (size > this.bytes.length - at) throw malformed("it ends too early");
    this.offset += size;
    return at;
  }
}
