import { rm } from "node:fs/promises";
import { join } from "node:path";
import * as z from "zod";
import { JoyneryError } from "../../base/errors.ts";
import { JsonFile, type Keychain } from "../../base/json-file.ts";
import type { Warn } from "../../base/log.ts";
import { readAuthority } from "./authority.ts";
import {
  DEFAULT_DLNA,
  DEFAULT_MQTT,
  parseBrokerAddress,
  settingsFile,
  TOPIC_PREFIX,
  type DlnaSettings,
  type MqttSettings,
} from "./settings.ts";

const passwordFile = z.object({ version: z.literal(1), host: z.string(), password: z.string() });
type StoredPassword = z.infer<typeof passwordFile>;
type Stored = z.infer<typeof settingsFile>;

/** What is left out stays as it is. Empty text takes a user, a password or an authority away. */
export type MqttChange = Partial<MqttSettings> & { readonly password?: string };

export interface StoreOptions {
  readonly dataDir?: string;
  readonly keychain?: Keychain;
  readonly warn: Warn;
}

/** Keeps the bridges' settings, and apart from them the broker's password. */
export class SettingsStore {
  readonly #file: JsonFile<Stored> | undefined;
  readonly #passwordFile: JsonFile<StoredPassword> | undefined;
  #stored: Stored = { version: 1, mqtt: DEFAULT_MQTT, dlna: DEFAULT_DLNA };
  #password: StoredPassword | undefined;

  constructor(private readonly options: StoreOptions) {
    const { dataDir, keychain, warn } = options;
    if (dataDir === undefined) return;
    this.#file = new JsonFile({ path: join(dataDir, "bridges.json"), schema: settingsFile, warn });
    const path = passwordPath(dataDir, keychain !== undefined);
    this.#passwordFile = new JsonFile({ path, schema: passwordFile, warn, keychain });
  }

  get mqtt(): MqttSettings {
    return this.#stored.mqtt;
  }

  get dlna(): DlnaSettings {
    return this.#stored.dlna;
  }

  /** A broker on another host is never sent the password. */
  passwordFor(url: string | undefined): string | undefined {
    const stored = this.#password;
    return (url && stored?.host === hostOf(url) && stored.password) || undefined;
  }

  async load(): Promise<void> {
    this.#stored = (await this.#file?.read()) ?? this.#stored;
    this.#password = (await this.#passwordFile?.read()) ?? this.#password;
    await this.#takePlainPassword();
  }

  async changeMqtt({ password, ...change }: MqttChange): Promise<void> {
    const { url } = changedMqtt(this.mqtt, change);
    if (password && !url) {
      throw new JoyneryError("invalid-value", "Give the broker's address with its password.");
    }
    if (password !== undefined && url) await this.#keepPassword({ version: 1, host: hostOf(url), password });
    await this.#update((stored) => ({ ...stored, mqtt: changedMqtt(stored.mqtt, change) }));
  }

  /** A `port` of null returns to the usual one. */
  changeDlna({ isOn, port }: { isOn?: boolean; port?: number | null }): Promise<void> {
    return this.#update(({ dlna, ...stored }) => ({
      ...stored,
      dlna: { isOn: isOn ?? dlna.isOn, port: port === null ? undefined : (port ?? dlna.port) },
    }));
  }

  async #update(change: (stored: Stored) => Stored): Promise<void> {
    const file = this.#file;
    this.#stored = file
      ? await file.update((stored) => change(stored ?? this.#stored))
      : change(this.#stored);
  }

  async #keepPassword(password: StoredPassword): Promise<void> {
    await this.#passwordFile?.update(() => password);
    this.#password = password;
  }

  /** A command has no keychain, so the desktop app moves what that has stored into its own. */
  async #takePlainPassword(): Promise<void> {
    const { dataDir, keychain, warn } = this.options;
    if (dataDir === undefined || !keychain) return;
    const path = passwordPath(dataDir, false);
    const plain = await new JsonFile({ path, schema: passwordFile, warn }).read();
    if (!plain) return;
    await this.#keepPassword(plain);
    await rm(path, { force: true });
  }
}

const passwordPath = (dataDir: string, isEncrypted: boolean): string =>
  join(dataDir, isEncrypted ? "broker-password.encrypted" : "broker-password.json");

const hostOf = (url: string): string => new URL(url).hostname.toLowerCase();

/** It throws for settings that could not work. */
export function changedMqtt(before: MqttSettings, change: Partial<MqttSettings>): MqttSettings {
  const address = change.url === undefined ? undefined : parseBrokerAddress(change.url);
  const authority = change.authority ?? before.authority;
  const settings: MqttSettings = {
    isOn: change.isOn ?? before.isOn,
    url: address?.url ?? before.url,
    username: (address?.username ?? change.username?.trim() ?? before.username) || undefined,
    authority: authority ? readAuthority(authority).pem : undefined,
    prefix: change.prefix?.trim() ?? before.prefix,
    hasDiscovery: change.hasDiscovery ?? before.hasDiscovery,
    discoveryPrefix: change.discoveryPrefix?.trim() ?? before.discoveryPrefix,
  };
  const problem = problemOf(settings);
  if (problem) throw new JoyneryError("invalid-value", problem);
  return settings;
}

function problemOf({ isOn, url, authority, prefix, discoveryPrefix }: MqttSettings): string | undefined {
  if (isOn && !url) return "Give the broker's address first.";
  // The person would believe that the password is safe.
  if (authority && url && !/^(mqtts|wss):/.test(url)) {
    return "A certificate authority is used only with TLS. Start the broker's address with mqtts://.";
  }
  if (![prefix, discoveryPrefix].every((each) => TOPIC_PREFIX.test(each))) {
    return 'A prefix has only letters, digits, "-" and "_", in up to four levels with "/" between them.';
  }
  const [shorter = "", longer = ""] = [`${prefix}/`, `${discoveryPrefix}/`].sort();
  return longer.startsWith(shorter) ? "The prefix and Home Assistant's prefix must not overlap." : undefined;
}
