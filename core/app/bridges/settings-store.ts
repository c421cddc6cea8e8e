import { join } from "node:path";
import type * as z from "zod";
import { JoyneryError } from "../../base/errors.ts";
import { JsonFile } from "../../base/json-file.ts";
import { BrokerPassword, type StoreOptions } from "./broker-password.ts";
import { changedMqtt, type MqttChange } from "./mqtt-change.ts";
import {
  DEFAULT_DLNA,
  DEFAULT_MQTT,
  settingsFile,
  type DlnaSettings,
  type MqttSettings,
} from "./settings.ts";

type Stored = z.infer<typeof settingsFile>;

/** Keeps the bridges' settings. A change that cannot be stored is not made. */
export class SettingsStore {
  readonly password: BrokerPassword;
  readonly #file: JsonFile<Stored> | undefined;
  #stored: Stored = { version: 1, mqtt: DEFAULT_MQTT, dlna: DEFAULT_DLNA };

  constructor(options: StoreOptions) {
    const { dataDir, warn } = options;
    this.password = new BrokerPassword(options);
    if (dataDir === undefined) return;
    this.#file = new JsonFile({ path: join(dataDir, "bridges.json"), schema: settingsFile, warn });
  }

  get mqtt(): MqttSettings {
    return this.#stored.mqtt;
  }

  get dlna(): DlnaSettings {
    return this.#stored.dlna;
  }

  async load(): Promise<void> {
    this.#stored = (await this.#file?.read()) ?? this.#stored;
    await this.password.load();
    await this.password.moveIntoKeychain();
  }

  async changeMqtt({ password, ...change }: MqttChange): Promise<void> {
    const { url } = changedMqtt(this.mqtt, change);
    if (password && !url) {
      throw new JoyneryError("invalid-value", "Give the broker's address with its password.");
    }
    if (password !== undefined && url) await this.password.set(url, password);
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
}
