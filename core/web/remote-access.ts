import { join } from "node:path";
import { hasCode, JoyneryError, messageOf } from "../base/errors.ts";
import { JsonFile } from "../base/json-file.ts";
import type { Warn } from "../base/log.ts";
import type { Clock } from "../net/clock.ts";
import { loadCertificate } from "./certificate.ts";
import type { Endpoints } from "./endpoints.ts";
import { DEFAULT_PORT, settingsFile, type RemoteSettings, type StoredSettings } from "./settings.ts";

/** A renewed certificate is taken up within this time. */
const CERTIFICATE_MS = 60_000;

export interface RemoteAccessOptions {
  readonly dataDir: string;
  readonly clock: Clock;
  readonly warn: Warn;
  hasPairedBrowsers(): boolean;
}

/** Whether and how paired browsers can reach Joynery: as the person has stored it, or as `serve`'s flags say. */
export class RemoteAccess {
  readonly #file: JsonFile<StoredSettings>;
  #stored: StoredSettings = { version: 1, isOn: false, settings: {} };
  #fixed: RemoteSettings | undefined;
  #failure: string | undefined;
  #openedAt = 0;

  constructor(
    private readonly endpoints: Endpoints,
    private readonly options: RemoteAccessOptions,
  ) {
    const { dataDir, warn } = options;
    this.#file = new JsonFile({ path: join(dataDir, "web.json"), schema: settingsFile, warn });
  }

  get isFixed(): boolean {
    return this.#fixed !== undefined;
  }

  get isOn(): boolean {
    return this.isFixed || this.#stored.isOn;
  }

  get settings(): RemoteSettings {
    return this.#fixed ?? this.#stored.settings;
  }

  get problem(): string | undefined {
    const { remote, remoteUrls, missingAddress } = this.endpoints;
    if (this.#failure || !remote || remoteUrls.length > 0) return this.#failure;
    return missingAddress
      ? `This computer does not have the address ${missingAddress} now.`
      : "There is no network.";
  }

  async load(): Promise<void> {
    const stored = await this.#file.read().catch((error: unknown) => this.options.warn(messageOf(error)));
    this.#stored = stored ?? this.#stored;
    await this.maintain();
  }

  /** If the settings do not work, or cannot be stored, nothing changes. But it is always turned off at once. */
  async configure({ isOn = this.isOn, settings = this.settings }: Partial<StoredSettings>): Promise<void> {
    if (this.isFixed) {
      throw new JoyneryError("refused", "The flags of joynery serve decide this. Start it without --host.");
    }
    const before = this.#stored;
    this.#stored = { version: 1, isOn, settings };
    try {
      await this.#open();
      await this.#file.update(() => this.#stored);
    } catch (error) {
      this.#stored = { ...before, isOn: before.isOn && isOn };
      await this.#tryToOpen();
      throw error;
    }
  }

  /** Puts `serve`'s flags in place of what is stored. */
  async fix(settings: RemoteSettings): Promise<void> {
    if (this.isFixed) {
      throw new JoyneryError("refused", "Another joynery serve --host is running on this data folder.");
    }
    this.#fixed = settings;
    try {
      await this.#open();
    } catch (error) {
      await this.unfix();
      throw error;
    }
  }

  async unfix(): Promise<void> {
    this.#fixed = undefined;
    await this.endpoints.change({ remote: undefined });
    await this.#tryToOpen();
  }

  /** Follows the adapters and the certificate, and tries again what has failed. */
  async maintain(): Promise<void> {
    if (!this.isOn) return;
    const isDue = this.options.clock.now() - this.#openedAt >= CERTIFICATE_MS;
    if (isDue || this.#failure || !this.endpoints.remote) await this.#tryToOpen();
    else await this.endpoints.listen().catch((error: unknown) => this.#fail(error));
  }

  #tryToOpen(): Promise<void> {
    return this.#open().catch((error: unknown) => this.#fail(error));
  }

  #fail(error: unknown): void {
    this.#failure = messageOf(error);
  }

  async #open(): Promise<void> {
    if (this.isOn) await this.#listen(this.settings);
    else await this.endpoints.change({ remote: undefined });
    this.#failure = undefined;
    this.#openedAt = this.options.clock.now();
  }

  async #listen(settings: RemoteSettings): Promise<void> {
    const { endpoints } = this;
    const certificate = settings.certificate && (await loadCertificate(settings.certificate));
    const listenOn = (port: number) => endpoints.change({ remote: { port, settings, certificate } });
    if (endpoints.remote?.settings === settings) return listenOn(endpoints.remote.port);
    const chosenPort = settings.port ?? this.#stored.settings.port;
    if (chosenPort !== undefined) return listenOn(chosenPort || (await endpoints.takeFreePort()));
    try {
      await listenOn(DEFAULT_PORT);
    } catch (error) {
      // Once a browser knows the address, it must not move.
      if (!hasCode(error, "refused") || this.options.hasPairedBrowsers()) throw error;
      const port = await endpoints.takeFreePort();
      await listenOn(port);
      this.#stored = { ...this.#stored, settings: { ...this.#stored.settings, port } };
      await this.#file.updateOrWarn(() => this.#stored);
    }
  }
}
