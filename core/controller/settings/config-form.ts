import { isDeepStrictEqual } from "node:util";
import { hasCode, JoyneryError, messageOf } from "../../base/errors.ts";
import type { Proxy } from "../../bus/proxy.ts";
import { matchLanguage } from "../../services/about/language.ts";
import type { Config } from "../../services/config/interface.ts";
import { fromJson, toJson, type Json } from "../../wire/json-values.ts";
import type { Variant } from "../../wire/values.ts";
import type { DeviceConnection } from "../connections.ts";
import { deviceName } from "../device.ts";
import { explain } from "../explain.ts";
import { chooseLanguage, toFields, type FieldSet } from "../fields.ts";
import { kindOf } from "./field-kinds.ts";
import { valueOfTyped, type TypedChange } from "./typed-change.ts";

export interface Change {
  readonly key: string;
  readonly value: Json;
}

export interface FieldProblem {
  readonly key: string;
  readonly message: string;
}

export interface SettingsSet extends FieldSet {
  /** The device's `MaxLength`: the longest name that it takes, in bytes of UTF-8. */
  readonly maxNameBytes?: number;
}

export interface UpdateResult extends SettingsSet {
  /** The fields that kept their old value, although the device reported no error. */
  readonly ignored: readonly string[];
}

const VISIBLE = /[^\s\p{Cc}\p{Cf}]/u;

type Values = Map<string, Variant>;

/** One device's settings in one language, for the length of one request. */
export class ConfigForm {
  #held: Values = new Map();
  #hasSent = false;

  static async open(
    config: Proxy<typeof Config>,
    connection: DeviceConnection,
    tag?: string,
  ): Promise<ConfigForm> {
    const { language, languages, defaults } = await chooseLanguage(connection, tag);
    const limit = Number((defaults ?? connection.device.announcement.fields).get("MaxLength")?.value);
    const heading = { language, languages, maxNameBytes: limit > 0 ? limit : undefined };
    const listsLanguages = defaults?.has("SupportedLanguages") ?? false;
    return new ConfigForm(config, deviceName(connection.device), heading, listsLanguages);
  }

  private constructor(
    private readonly config: Proxy<typeof Config>,
    private readonly name: string,
    private readonly heading: Omit<SettingsSet, "fields">,
    /** If not, it may have more languages than the heading names. */
    private readonly listsLanguages: boolean,
  ) {}

  /** Whether a change has gone out to the device. */
  get hasSent(): boolean {
    return this.#hasSent;
  }

  async read(): Promise<SettingsSet> {
    const languageTag = this.heading.language;
    this.#held = (await this.config.methods.GetConfigurations({ languageTag })).configData;
    return { ...this.heading, fields: toFields(this.#held) };
  }

  async reset(keys: readonly string[]): Promise<void> {
    this.#hasSent = true;
    await this.config.methods.ResetConfigurations({
      languageTag: this.heading.language,
      fieldList: [...keys],
    });
  }

  /** Sends all in one call. If that is refused, the error names what the device applied all the same. */
  async update(changes: readonly Change[]): Promise<UpdateResult> {
    await this.read();
    return this.#updateAfterRead(changes);
  }

  /** Like `update`. The type that each field has says how its text is meant. */
  async updateFromText(typed: readonly TypedChange[]): Promise<UpdateResult> {
    await this.read();
    const changes = typed.map((change) => ({
      key: change.key,
      value: valueOfTyped(change, this.#held.get(change.key)?.signature ?? "s"),
    }));
    return this.#updateAfterRead(changes);
  }

  async #updateAfterRead(changes: readonly Change[]): Promise<UpdateResult> {
    const before = this.#held;
    const values = new Map(changes.map((change) => [change.key, this.#checked(change)]));
    const differing = [...values].filter((entry) => !this.#holds(...entry));
    const refusal = await this.#send(values);
    const settings = await this.read();
    if (!refusal) {
      // A value that the device has rounded or trimmed was not ignored.
      const isIgnored = ([key, value]: [string, Variant]): boolean => {
        const old = before.get(key);
        return old !== undefined && this.#holds(key, old) && kindOf(key, toJson(value)) !== "secret";
      };
      return { ...settings, ignored: differing.filter(isIgnored).map(([key]) => key) };
    }
    const applied = differing.filter((entry) => this.#holds(...entry)).map(([key]) => key);
    if (applied.length === 0) throw refusal;
    const message = `${this.#inWords(refusal)} It did change ${applied.join(", ")}.`;
    throw new JoyneryError(refusal.code, message, { cause: refusal });
  }

  /** Applies what can be applied, and says of each other field why not. */
  async save(changes: readonly Change[]): Promise<{ settings: SettingsSet; problems: FieldProblem[] }> {
    let settings = await this.read();
    const problems = new Map<string, string>();
    const values: Values = new Map();
    for (const change of changes) {
      try {
        const value = this.#checked(change);
        if (!this.#holds(change.key, value)) values.set(change.key, value);
      } catch (error) {
        problems.set(change.key, messageOf(error));
      }
    }
    if (values.size > 0) {
      const refusal = await this.#send(values);
      if (refusal) {
        // A refusal does not name its field, and devices differ in what they keep of the rest.
        await this.read();
        for (const entry of [...values].filter((each) => !this.#holds(...each))) {
          const own = values.size === 1 ? refusal : await this.#send(new Map([entry]));
          if (own) problems.set(entry[0], this.#inWords(own));
        }
      }
      settings = await this.read();
    }
    for (const [key, value] of values) {
      // A secret may be read back masked, or not at all.
      if (problems.has(key) || this.#holds(key, value) || kindOf(key, toJson(value)) === "secret") continue;
      problems.set(key, `${this.name} reported no error, but did not store that value.`);
    }
    return { settings, problems: [...problems].map(([key, message]) => ({ key, message })) };
  }

  /** Why the change would not even be sent. It goes by the fields as last read. */
  problemWith(change: Change): string | undefined {
    try {
      this.#checked(change);
      return undefined;
    } catch (error) {
      return messageOf(error);
    }
  }

  /** Resolves to the device's refusal, if any. */
  async #send(configMap: Values): Promise<JoyneryError | undefined> {
    this.#hasSent = true;
    try {
      await this.config.methods.UpdateConfigurations({ languageTag: this.heading.language, configMap });
      return undefined;
    } catch (error) {
      if (hasCode(error, "remote-error")) return error;
      throw error;
    }
  }

  #holds(key: string, value: Variant): boolean {
    const held = this.#held.get(key);
    return held !== undefined && isDeepStrictEqual(toJson(held), toJson(value));
  }

  #inWords(refusal: JoyneryError): string {
    return messageOf(explain(refusal, this.name));
  }

  /** A value takes the type that its field has now. A field that the device did not list is sent as text. */
  #checked({ key, value }: Change): Variant {
    if (key === "DeviceName" && typeof value === "string") this.#checkName(value);
    if (key === "DefaultLanguage" && typeof value === "string") value = this.#ownSpelling(value);
    const current = this.#held.get(key);
    try {
      return fromJson(current?.signature ?? "s", value, current?.value);
    } catch (error) {
      throw new JoyneryError("invalid-value", `${key} cannot take that value. ${messageOf(error)}.`);
    }
  }

  #checkName(name: string): void {
    if (!VISIBLE.test(name)) throw new JoyneryError("invalid-value", "A device's name cannot be blank.");
    const { maxNameBytes = Infinity } = this.heading;
    const bytes = Buffer.byteLength(name);
    if (bytes <= maxNameBytes) return;
    const message = `${this.name} finds that value too long: its name holds ${maxNameBytes} bytes, not ${bytes}.`;
    throw new JoyneryError("invalid-value", message);
  }

  #ownSpelling(tag: string): string {
    if (!this.listsLanguages) return tag;
    const { languages } = this.heading;
    const language = matchLanguage(tag, languages);
    if (language) return language;
    const message = `${this.name} does not have that language. It has ${languages.join(", ")}.`;
    throw new JoyneryError("invalid-value", message);
  }
}
