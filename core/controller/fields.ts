import { JoyneryError } from "../base/errors.ts";
import { About, ABOUT_PATH } from "../services/about/interfaces.ts";
import { matchLanguage } from "../services/about/language.ts";
import { toJson, type Json } from "../wire/json-values.ts";
import type { Variant } from "../wire/values.ts";
import type { Connection } from "./connections.ts";
import { deviceName } from "./device.ts";

export interface Field {
  readonly key: string;
  readonly signature: string;
  readonly value: Json;
}

/** A device's About or Config fields in one of its languages. */
export interface FieldSet {
  readonly language: string;
  readonly languages: readonly string[];
  readonly fields: readonly Field[];
}

export function toFields(values: ReadonlyMap<string, Variant>): Field[] {
  return [...values].map(([key, value]) => ({ key, signature: value.signature, value: toJson(value) }));
}

export async function readAboutData(
  { session }: Connection,
  languageTag: string,
): Promise<Map<string, Variant>> {
  return (await session.proxy(ABOUT_PATH, About).methods.GetAboutData({ languageTag })).aboutData;
}

/**
 * The device's own spelling of a language, or its default one. Checked here because devices answer an
 * unknown tag in three ways: an error, another language, or no fields.
 */
export async function chooseLanguage(connection: Connection, tag: string | undefined) {
  const defaults = await readAboutData(connection, "");
  const defaultLanguage = defaults.get("DefaultLanguage")?.as("s") ?? "";
  const supported = defaults.get("SupportedLanguages")?.as("as") ?? [];
  const languages = matchLanguage(defaultLanguage, supported)
    ? supported
    : [defaultLanguage, ...supported].filter(Boolean);
  const language = matchLanguage(tag || defaultLanguage, languages) ?? (tag ? undefined : "");
  if (language === undefined) {
    const message = `${deviceName(connection.device)} does not have the language "${tag}". It has ${languages.join(", ")}.`;
    throw new JoyneryError("unsupported", message);
  }
  return { language, languages, defaults };
}
