// What the payloads of commands mean. An error never quotes one, as it may hold a secret.
import { isUtf8 } from "node:buffer";
import type { Entity, EntityValue } from "../../api/types.ts";
import { JoyneryError } from "../../base/errors.ts";
import { PRESS } from "./topics.ts";

const MAX_PAYLOAD_BYTES = 32 * 1024;

const malformed = (message: string): JoyneryError => new JoyneryError("malformed", message);

export function textOf(payload: Buffer): string {
  if (payload.length > MAX_PAYLOAD_BYTES) {
    throw new JoyneryError("too-large", `A command can have ${MAX_PAYLOAD_BYTES / 1024} KiB at most.`);
  }
  if (!isUtf8(payload)) throw malformed("The payload is not UTF-8 text.");
  return payload.toString();
}

/** Undefined for bare text. What only starts as JSON does is a mistake, and not text. */
export function parseJson(payload: string): unknown {
  try {
    return JSON.parse(payload);
  } catch {
    if (/^\s*["{]/.test(payload)) throw malformed("The payload starts as JSON does, but is not JSON.");
    return undefined;
  }
}

/** A JSON string, or else the payload as it is. */
export function readText(payload: string): string {
  const json = parseJson(payload);
  return typeof json === "string" ? json : payload;
}

/** The API checks the value, and reads text such as `on` or `42` as the entity needs it. */
export function readValue({ type, key }: Entity, payload: string): EntityValue | null {
  const json = parseJson(payload);
  if (json === null) return null;
  // A text entity also carries lists and structures, as JSON.
  if (type === "text") return readText(payload);
  if (typeof json === "object") throw malformed(`${key} takes a single value, and not a list or an object.`);
  if (typeof json === "boolean") return json;
  // A colour such as 1e1000 only looks like a number.
  if (typeof json === "number" && Number.isFinite(json) && type !== "color") return json;
  const text = readText(payload.trim());
  return type === "button" && text.toUpperCase() === PRESS ? null : text;
}
