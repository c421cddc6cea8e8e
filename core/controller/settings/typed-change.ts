import { JoyneryError } from "../../base/errors.ts";
import { jsonFromText, type Json } from "../../wire/json-values.ts";

const NUMBER_SIGNATURE = /^[ynqiuxtd]$/;

/** A change as a person types it: text as it is, and any other value as JSON. */
export interface TypedChange {
  readonly key: string;
  readonly text: string;
}

/** `signature` is the type that the field has on the device. */
export function valueOfTyped({ key, text }: TypedChange, signature: string): Json {
  if (NUMBER_SIGNATURE.test(signature) && text.includes(",")) {
    const rule = signature === "d" ? "Write decimals with a point, and" : "Write a whole number, with";
    throw new JoyneryError(
      "invalid-value",
      `${key} cannot take ${text}. ${rule} nothing between the thousands.`,
    );
  }
  const value = jsonFromText(signature, text);
  if (typeof value === "number" && !Number.isFinite(value)) {
    throw new JoyneryError("invalid-value", `${key} cannot take ${text}. That number is too large.`);
  }
  return value;
}
