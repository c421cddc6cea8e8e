import { own } from "../../base/collections.ts";
import { Emitter } from "../../base/emitter.ts";
import { variant, Variant } from "../../wire/values.ts";
import { serviceError } from "../common.ts";
import { ANNOUNCED_FIELDS } from "./interfaces.ts";
import { matchLanguage } from "./language.ts";

const MAX_TEXT_BYTES = 1024;
const DEFAULT_LANGUAGE = "DefaultLanguage";

/** Plain text, a typed value, or text by language. */
export type FieldValue = string | Variant | Readonly<Record<string, string>>;

export interface FieldDefinitions {
  /** The first is the factory default. */
  languages: readonly [string, ...string[]];
  /** About fields. The two that describe languages are added. */
  about: Readonly<Record<string, FieldValue>>;
  /** Fields that Config offers besides `DeviceName` and `DefaultLanguage`. */
  settings?: Readonly<Record<string, FieldValue>>;
}

/** A value that replaces the factory's. Only a localized field has a language. */
export interface FieldChange {
  readonly key: string;
  readonly language?: string;
  readonly value: Variant;
}

/** A device's About and Config fields: factory values, and the changes made to them. */
export class FieldStore {
  readonly changed = new Emitter();
  readonly #about: Readonly<Record<string, FieldValue>>;
  readonly #writable: Readonly<Record<string, FieldValue>>;
  readonly #changes = new Map<string, FieldChange>();

  constructor(private readonly definitions: FieldDefinitions) {
    const { languages, about, settings } = definitions;
    const language = { [DEFAULT_LANGUAGE]: languages[0] };
    this.#about = { ...about, ...language, SupportedLanguages: variant("as", [...languages]) };
    this.#writable = {
      ...(about.DeviceName ? { DeviceName: about.DeviceName } : {}),
      ...language,
      ...settings,
    };
  }

  get changes(): FieldChange[] {
    return [...this.#changes.values()];
  }

  /** A store of its own, on which a change can be tried out. */
  copy(): FieldStore {
    const copy = new FieldStore(this.definitions);
    for (const [slot, change] of this.#changes) copy.#changes.set(slot, change);
    return copy;
  }

  /** Takes up a change from an earlier run, unless the field has gone since, or no longer takes the value. */
  restore({ key, language, value }: FieldChange): boolean {
    const isLocalized = language !== undefined;
    if (isLocalized !== this.#isLocalized(key)) return false;
    if (isLocalized && !this.definitions.languages.includes(language)) return false;
    try {
      this.update(language ?? "", new Map([[key, value]]));
      return true;
    } catch {
      return false;
    }
  }

  /** An empty tag means the default language, here and below. */
  about(tag: string): Map<string, Variant> {
    return this.#read(this.#about, tag);
  }

  announced(): Map<string, Variant> {
    return new Map([...this.about("")].filter(([key]) => ANNOUNCED_FIELDS.includes(key)));
  }

  settings(tag: string): Map<string, Variant> {
    return this.#read(this.#writable, tag);
  }

  /** Applies all of the values, or none if one is refused. */
  update(tag: string, values: ReadonlyMap<string, Variant>): void {
    const language = this.#language(tag);
    const checked = [...values].map(([key, value]) => [key, this.#checked(key, value, language)] as const);
    for (const [key, value] of checked) {
      const change = { key, language: this.#isLocalized(key) ? language : undefined, value };
      this.#changes.set(this.#slot(key, language), change);
    }
    this.changed.emit();
  }

  reset(tag: string, keys: readonly string[]): void {
    const language = this.#language(tag);
    const unknown = keys.find((key) => own(this.#writable, key) === undefined);
    if (unknown !== undefined) throw serviceError("InvalidValue", `${unknown} is not a setting`);
    for (const key of keys) this.#changes.delete(this.#slot(key, language));
    this.changed.emit();
  }

  resetAll(): void {
    this.#changes.clear();
    this.changed.emit();
  }

  #language(tag: string): string {
    const { languages } = this.definitions;
    if (tag === "") return this.#changes.get(DEFAULT_LANGUAGE)?.value.as("s") ?? languages[0];
    const language = matchLanguage(tag, languages);
    if (!language) throw serviceError("LanguageNotSupported", "The language specified is not supported");
    return language;
  }

  #read(fields: Readonly<Record<string, FieldValue>>, tag: string): Map<string, Variant> {
    const language = this.#language(tag);
    return new Map(
      Object.entries(fields).map(([key, value]) => [
        key,
        this.#changes.get(this.#slot(key, language))?.value ?? this.#factoryValue(value, language),
      ]),
    );
  }

  #factoryValue(value: FieldValue, language: string): Variant {
    if (value instanceof Variant) return value;
    if (typeof value === "string") return variant("s", value);
    return variant("s", value[language] ?? value[this.definitions.languages[0]] ?? "");
  }

  /** Localized fields are changed one language at a time. */
  #slot(key: string, language: string): string {
    return this.#isLocalized(key) ? `${key} ${language}` : key;
  }

  #isLocalized(key: string): boolean {
    const value = own(this.#writable, key);
    return typeof value === "object" && !(value instanceof Variant);
  }

  #checked(key: string, value: Variant, language: string): Variant {
    const factory = own(this.#writable, key);
    if (factory === undefined) {
      throw own(this.#about, key) === undefined
        ? serviceError("InvalidValue", `${key} is not a setting`)
        : serviceError("UpdateNotAllowed", `${key} is read-only`);
    }
    const { signature } = this.#factoryValue(factory, language);
    if (value.signature !== signature) {
      throw serviceError("InvalidValue", `${key} must have the type ${signature}`);
    }
    const text = value.as("s");
    if (text === undefined) return value;
    // A blank is no language, although an empty tag means the default one.
    if (key === DEFAULT_LANGUAGE) return variant("s", this.#language(text || " "));
    if (key === "DeviceName" && text === "") throw serviceError("InvalidValue", "DeviceName cannot be empty");
    const limit =
      (key === "DeviceName" ? this.about("").get("MaxLength")?.as("q") : undefined) ?? MAX_TEXT_BYTES;
    if (Buffer.byteLength(text) > limit) {
      throw serviceError("MaxSizeExceeded", `${key} holds at most ${limit} bytes`);
    }
    return value;
  }
}
