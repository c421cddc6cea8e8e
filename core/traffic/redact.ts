// Makes the copy of a message that is kept. What cannot be searched for secrets is not kept.
import { hasFlag, type Message } from "../wire/message.ts";
import { malformed, Reader } from "../wire/reader.ts";
import {
  ALIGNMENT,
  MAX_VALUE_DEPTH,
  parseSignature,
  parseSingleType,
  type WireType,
} from "../wire/signature.ts";
import type { Value } from "../wire/values.ts";
import type { MessageEntry, Omission } from "./entry.ts";
import { hideInUrls, isSecretName, MASK, NONE, type Places } from "./secrets.ts";

/** Enough for most introspection XML. */
export const MAX_BODY_BYTES = 16_384;
/** How much is kept of a body that is only numbers and bytes, such as audio or an image. */
export const MAX_BULK_BYTES = 256;
const BULK = /^[ynqiuxtd]*ay$/;
const LENGTH_BYTES = 4;

type Kept = Pick<MessageEntry, "bytes" | "bodyStart" | "isRedacted" | "omission">;

/** Copies outside Node's pool, where a small buffer would keep a large one alive. */
export function copyOf(bytes: Buffer, length = bytes.length): Buffer {
  const copy = Buffer.alloc(Math.min(length, bytes.length));
  bytes.copy(copy);
  return copy;
}

export function redact(message: Message, secrets: Places): Kept {
  const { bytes, body, signature } = message;
  const bodyStart = bytes.length - body.length;
  const keep = (source: Buffer, bodyBytes: number, why: Omission): Kept => {
    const kept = copyOf(source, bodyStart + bodyBytes);
    const keptBody = kept.subarray(bodyStart);
    if (keptBody.includes("://")) keptBody.write(hideInUrls(keptBody.toString("latin1")), "latin1");
    return {
      bytes: kept,
      bodyStart,
      isRedacted: !keptBody.equals(body.subarray(0, keptBody.length)),
      omission: kept.length < bytes.length ? why : undefined,
    };
  };

  if (hasFlag(message, "encrypted")) return keep(bytes, 0, "encrypted");
  if (message.token !== undefined) return keep(bytes, 0, "compressed");
  if (secrets === NONE && BULK.test(signature)) return keep(bytes, MAX_BULK_BYTES, "long");
  const copy = Buffer.from(bytes);
  const searched = new Eraser(copy.subarray(bodyStart), message.littleEndian).erase(signature, secrets);
  return searched < MAX_BODY_BYTES ? keep(copy, searched, "malformed") : keep(copy, MAX_BODY_BYTES, "long");
}

/** Walks a body, and overwrites secret arguments and the values of secret keys where they lie. */
class Eraser {
  readonly #reader: Reader;
  #searched = 0;

  constructor(
    private readonly body: Buffer,
    littleEndian: boolean,
  ) {
    this.#reader = new Reader(body, littleEndian);
  }

  /** Returns how many bytes are now safe to keep. */
  erase(signature: string, secrets: Places): number {
    try {
      parseSignature(signature).forEach((type, index) => this.#walk(type, secrets(index), 0));
    } catch {
      // The body is kept up to its fault.
    }
    return this.#searched;
  }

  #walk(type: WireType, isSecret: boolean, depth: number): void {
    if (depth > MAX_VALUE_DEPTH) throw malformed("its values nest too deeply");
    const reader = this.#reader;
    reader.align(ALIGNMENT[type.kind]);
    if (type.kind === "v") {
      this.#walk(parseSingleType(reader.read({ kind: "g" }) as string), isSecret, depth + 1);
    } else if (type.kind === "struct") {
      for (const field of type.fields) this.#walk(field, isSecret, depth + 1);
    } else if (type.kind === "dict") {
      this.#each(8, () => {
        reader.align(8);
        const key = this.#plain(type.key, isSecret);
        this.#walk(type.value, isSecret || isSecretName(key), depth + 1);
      });
    } else if (type.kind === "array" && type.element.kind !== "y") {
      this.#each(ALIGNMENT[type.element.kind], () => this.#walk(type.element, isSecret, depth + 1));
    } else {
      this.#plain(type, isSecret);
    }
    this.#searched = reader.offset;
  }

  #each(alignment: number, walkElement: () => void): void {
    const reader = this.#reader;
    const size = reader.read({ kind: "u" }) as number;
    reader.align(alignment);
    const end = reader.offset + size;
    while (reader.offset < end) walkElement();
    if (reader.offset !== end) throw malformed("an element runs past the end of its array");
  }

  #plain(type: WireType, isSecret: boolean): Value {
    const start = this.#reader.offset;
    const value = this.#reader.read(type);
    const end = this.#reader.offset;
    if (!isSecret) return value;
    if (type.kind === "s") this.body.fill(MASK, start + LENGTH_BYTES, end - 1);
    else if (type.kind === "array") this.body.fill(MASK, start + LENGTH_BYTES, end);
    else if (typeof value === "number" || typeof value === "bigint") this.body.fill(0, start, end);
    return value;
  }
}
