import { untilAborted } from "../../base/abort.ts";
import { Emitter } from "../../base/emitter.ts";
import { JoyneryError, messageOf } from "../../base/errors.ts";
import { SerialQueue } from "../../base/serial-queue.ts";
import type { Clock } from "../../net/clock.ts";
import type { NetworkChoice } from "../network-choice.ts";
import { BridgeRunner } from "./bridge-runner.ts";
import type { BridgeStarters, DlnaConfig, MqttConfig } from "./bridge.ts";
import type { StoreOptions } from "./broker-password.ts";
import { ChoiceStore } from "./choice-store.ts";
import type { DlnaChoices, MqttChoices } from "./choices.ts";
import { changedMqtt, type MqttChange } from "./mqtt-change.ts";
import { SettingsStore } from "./settings-store.ts";
import type { DlnaSettings, MqttSettings } from "./settings.ts";
import type { BridgesState, BridgeStatus } from "./views.ts";

export interface BridgesOptions extends StoreOptions {
  readonly clock: Clock;
  readonly network: Pick<NetworkChoice, "interfaces" | "changed">;
}

/** What the flags of `serve` switch on. */
export interface ServeFlags {
  readonly mqtt?: MqttChange;
  readonly dlna?: { readonly port?: number };
}

interface Runners {
  readonly mqtt: BridgeRunner<MqttConfig, MqttChoices>;
  readonly dlna: BridgeRunner<DlnaConfig, DlnaChoices>;
}

/** The bridges' settings, and in the app or `serve` the bridges that follow them. */
export class Bridges {
  readonly changed = new Emitter();
  readonly #settings: SettingsStore;
  readonly #choices: ChoiceStore;
  readonly #queue = new SerialQueue();
  #runners: Runners | undefined;
  #servedMqtt: { readonly settings: MqttSettings; readonly password?: string } | undefined;
  #servedDlna: DlnaSettings | undefined;
  #isLoaded = false;
  #isClosed = false;

  constructor(private readonly options: BridgesOptions) {
    this.#settings = new SettingsStore(options);
    this.#choices = new ChoiceStore(options.dataDir, options.warn);
  }

  /** It is right only after `load`. */
  get state(): BridgesState {
    const mqtt = this.#mqtt;
    const dlna = this.#dlna;
    return {
      mqtt: {
        ...statusOf(mqtt, this.#runners?.mqtt.status, this.#servedMqtt !== undefined),
        settings: mqtt,
        hasPassword: this.#password !== undefined,
        isPasswordFixed: Boolean(process.env.JOYNERY_MQTT_PASSWORD),
        choices: this.#choices.mqtt,
      },
      dlna: {
        ...statusOf(dlna, this.#runners?.dlna.status, this.#servedDlna !== undefined),
        settings: dlna,
        choices: this.#choices.dlna,
      },
    };
  }

  /** A command's own controller reads the files only when it is asked about the bridges. */
  load(): Promise<void> {
    return this.#queue.run(() => this.#load());
  }

  async start(starters: BridgeStarters): Promise<void> {
    const { clock, network, warn } = this.options;
    const onChange = (): void => this.changed.emit();
    this.#runners = {
      mqtt: new BridgeRunner(starters.mqtt, clock, onChange),
      dlna: new BridgeRunner(starters.dlna, clock, onChange),
    };
    const follow = () => this.#change(() => {}).catch((error: unknown) => warn(messageOf(error)));
    network.changed.on(() => void follow());
    await follow();
  }

  configureMqtt(change: MqttChange): Promise<void> {
    const store = (): Promise<void> => {
      if (this.#servedMqtt) throw setByServe("--mqtt");
      return this.#settings.changeMqtt(change);
    };
    return this.#change(store, { isLasting: true });
  }

  configureDlna(change: { isOn?: boolean; port?: number | null }): Promise<void> {
    return this.#change(() => {
      if (this.#servedDlna) throw setByServe("--dlna");
      return this.#settings.changeDlna(change);
    });
  }

  choose(change: (choices: ChoiceStore) => Promise<void>): Promise<void> {
    return this.#change(() => change(this.#choices));
  }

  /** The flags hold until the signal aborts. They are not stored, and clear nothing from the stored broker. */
  async serve({ mqtt, dlna }: ServeFlags, signal: AbortSignal): Promise<void> {
    await this.#change(() => {
      if ((mqtt && this.#servedMqtt) || (dlna && this.#servedDlna)) {
        throw new JoyneryError("refused", "Another joynery serve has switched this bridge on already.");
      }
      if (mqtt) this.#servedMqtt = { settings: this.#servedSettings(mqtt), password: mqtt.password };
      if (dlna) this.#servedDlna = { isOn: true, port: dlna.port ?? this.#settings.dlna.port };
    });
    await untilAborted(signal);
    await this.#change(() => {
      if (mqtt) this.#servedMqtt = undefined;
      if (dlna) this.#servedDlna = undefined;
    });
  }

  close(): Promise<void> {
    this.#isClosed = true;
    return this.#queue.run(() => this.#apply());
  }

  get #mqtt(): MqttSettings {
    return this.#servedMqtt?.settings ?? this.#settings.mqtt;
  }

  get #dlna(): DlnaSettings {
    return this.#servedDlna ?? this.#settings.dlna;
  }

  get #password(): string | undefined {
    const given = this.#servedMqtt?.password || process.env.JOYNERY_MQTT_PASSWORD;
    const { url } = this.#mqtt;
    return given || (url && this.#settings.password.get(url));
  }

  /** The stored user and authority belong to the stored broker. */
  #servedSettings(flags: MqttChange): MqttSettings {
    const stored = this.#settings.mqtt;
    const plain = changedMqtt(
      { ...stored, username: undefined, authority: undefined },
      { ...flags, isOn: true },
    );
    return plain.url === stored.url ? changedMqtt(stored, { ...flags, isOn: true }) : plain;
  }

  async #load(): Promise<void> {
    if (this.#isLoaded) return;
    await Promise.all([this.#settings.load(), this.#choices.load()]);
    this.#isLoaded = true;
  }

  #change(work: () => Promise<void> | void, options?: { isLasting: boolean }): Promise<void> {
    return this.#queue.run(async () => {
      await this.#load();
      await work();
      await this.#apply(options);
      this.changed.emit();
    });
  }

  async #apply(options?: { isLasting: boolean }): Promise<void> {
    const isOpen = !this.#isClosed;
    const mqtt = isOpen ? configOf(this.#mqtt, this.#password) : undefined;
    const { isOn, port } = this.#dlna;
    const dlna = isOpen && isOn ? { port, interfaces: this.options.network.interfaces } : undefined;
    await Promise.all([
      this.#runners?.mqtt.apply(mqtt, this.#choices.mqtt, options),
      this.#runners?.dlna.apply(dlna, this.#choices.dlna),
    ]);
  }
}

function configOf(settings: MqttSettings, password: string | undefined): MqttConfig | undefined {
  const { isOn, url, username, authority, prefix, hasDiscovery } = settings;
  if (!isOn || !url) return undefined;
  const discoveryPrefix = hasDiscovery ? settings.discoveryPrefix : undefined;
  return { url, username, password, authority, prefix, discoveryPrefix };
}

function statusOf(
  { isOn }: { isOn: boolean },
  running: Omit<BridgeStatus, "isSetByServe"> | undefined,
  isSetByServe: boolean,
): BridgeStatus {
  return { ...(running ?? { phase: isOn ? "stopped" : "off" }), isSetByServe };
}

const setByServe = (flag: string): JoyneryError =>
  new JoyneryError(
    "refused",
    `This bridge is set by joynery serve ${flag}. Start that without the flag to change it here.`,
  );
