import { isDeepStrictEqual } from "node:util";
import { own } from "../../base/collections.ts";
import { matchLanguage } from "../../services/about/language.ts";
import type { Json } from "../../wire/json-values.ts";
import type { FieldSet } from "../fields.ts";
import type { Change } from "./config-form.ts";
import { kindOf, type FieldKind } from "./field-kinds.ts";
import type { SettingsFile } from "./settings-file.ts";

export interface Difference {
  readonly key: string;
  /** Undefined for every language. */
  readonly language?: string;
  readonly from: Json;
  readonly to: Json;
  /** Why the device does not hold the new value after the import. In a preview, why it will not be sent. */
  readonly problem?: string;
}

export interface Omission {
  /** A field, or for `no-language` a language. */
  readonly key: string;
  readonly reason: Exclude<FieldKind, "setting"> | "no-field" | "no-language";
}

/** A device's settings in one language. */
export interface PresentSettings extends FieldSet {
  readonly problemWith: (change: Change) => string | undefined;
}

export interface ImportPlan {
  readonly differences: readonly Difference[];
  readonly omissions: readonly Omission[];
}

/** How a device's settings, in each of its languages, differ from a file's. */
export function planImport(
  file: SettingsFile,
  present: readonly PresentSettings[],
  allowed: { name: boolean; id: boolean },
): ImportPlan {
  const omissions = new Map<string, Omission>();
  const omit = (key: string, reason: Omission["reason"]) =>
    omissions.set(`${reason} ${key}`, { key, reason });
  const fileLanguages = Object.keys(file.languages);
  const unused = new Set(fileLanguages);
  const differences: Difference[] = [];

  for (const { language, fields, problemWith } of present) {
    const tag = language === "" ? fileLanguages[0] : matchLanguage(language, fileLanguages);
    unused.delete(tag ?? "");
    for (const [key, to] of Object.entries({ ...file.settings, ...own(file.languages, tag) })) {
      const from = fields.find((field) => field.key === key)?.value;
      const kind = from !== undefined && kindOf(key, from) === "secret" ? "secret" : kindOf(key, to);
      if (kind === "secret") omit(key, kind);
      else if (from === undefined) omit(key, "no-field");
      else if (isDeepStrictEqual(from, to)) continue;
      else if (kind === "setting" || (kind !== "fact" && allowed[kind])) {
        differences.push({ key, language, from, to, problem: problemWith({ key, value: to }) });
      } else omit(key, kind);
    }
  }
  for (const tag of unused) omit(tag, "no-language");
  return { differences: merged(differences, present.length), omissions: [...omissions.values()] };
}

/** A difference that every language has is listed once. */
function merged(differences: readonly Difference[], languageCount: number): Difference[] {
  return [...new Set(differences.map(({ key }) => key))].flatMap((key) => {
    const ofKey = differences.filter((each) => each.key === key);
    const [{ from, to, problem }] = ofKey as [Difference];
    const alike = ofKey.filter((each) => isDeepStrictEqual([each.from, each.to], [from, to]));
    return alike.length === languageCount ? [{ key, from, to, problem }] : ofKey;
  });
}
