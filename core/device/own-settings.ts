import { BusError, JoyneryError, messageOf } from "../base/errors.ts";
import type { FieldStore } from "../services/about/field-store.ts";
import { Variant, type Value } from "../wire/values.ts";
import { marshal } from "../wire/writer.ts";

/** Changes settings under the rules of Config. A plain value gets the type that its setting has. */
export function updateOwnSettings(
  fields: FieldStore,
  values: Readonly<Record<string, Value>>,
  language: string,
): void {
  try {
    const present = fields.settings(language);
    const typed = Object.entries(values).map(
      ([key, value]) => [key, toVariant(key, value, present.get(key))] as const,
    );
    fields.update(language, new Map(typed));
  } catch (error) {
    throw error instanceof BusError ? new JoyneryError("invalid-value", `${error.description}.`) : error;
  }
}

function toVariant(key: string, value: Value, present: Variant | undefined): Variant {
  if (!present) throw new JoyneryError("invalid-value", `${key} is not a setting.`);
  const typed = value instanceof Variant ? value : new Variant(present.signature, value);
  try {
    marshal("v", [typed]);
  } catch (error) {
    throw new JoyneryError("invalid-value", `${key} cannot hold that value. ${messageOf(error)}.`);
  }
  return typed;
}
