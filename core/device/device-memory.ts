import { JoyneryError, messageOf } from "../base/errors.ts";
import { ignoreFailure, type Warn } from "../base/log.ts";
import { SerialQueue } from "../base/serial-queue.ts";
import { digest } from "../security/derive.ts";
import { MAX_SECRETS, type KeyStore, type MasterSecret } from "../security/key-store.ts";
import { FieldStore, type FieldChange, type FieldDefinitions } from "../services/about/field-store.ts";
import type { StoredWifi, WifiMemory } from "../services/onboarding/wifi-setup.ts";
import { randomGuid } from "../wire/names.ts";

/** It is stored as a whole, so that no crash leaves the keys of an old passcode beside the new one. */
export interface DeviceState {
  readonly settings: readonly FieldChange[];
  /** Missing while the factory's holds. */
  readonly passcode?: Uint8Array;
  /** A digest of the factory passcode, to notice that the program has a new one. */
  readonly factoryPasscode: string;
  /** The key store's. */
  readonly guid: string;
  /** By the peer's GUID, the oldest first. */
  readonly keys: readonly (readonly [string, MasterSecret])[];
  readonly wifi?: StoredWifi;
}

export interface DeviceStorage {
  /** As an earlier run left it. */
  readonly state?: Partial<DeviceState>;
  save(state: DeviceState): Promise<void>;
}

/** All that can be changed on a device. A change takes effect once it is stored, and not at all if that fails. */
export class DeviceMemory implements WifiMemory {
  readonly fields: FieldStore;
  readonly #queue = new SerialQueue();
  /** The settings are in `fields`. */
  #state: Omit<DeviceState, "settings">;
  #isClosed = false;

  readonly keys: KeyStore = {
    guid: () => this.#state.guid,
    get: (peer) => this.#state.keys.find(([each]) => each === peer)?.[1],
    set: (peer, secret) =>
      this.#changeKeys((keys) => [
        ...keys.filter(([each]) => each !== peer),
        ...(secret ? [[peer, secret] as const] : []),
      ]),
    clear: () => this.#changeKeys(() => []),
  };

  constructor(
    definitions: FieldDefinitions,
    passcodeAtFactory: string,
    private readonly warn: Warn,
    private readonly storage?: DeviceStorage,
  ) {
    const { settings = [], keys = [], guid = randomGuid(), passcode, wifi } = storage?.state ?? {};
    const factoryPasscode = digest("sha256", guid, passcodeAtFactory).toString("hex");
    const keysHold = passcode !== undefined || factoryPasscode === storage?.state?.factoryPasscode;
    this.#state = { passcode, factoryPasscode, guid, keys: keysHold ? keys : [], wifi };
    this.fields = new FieldStore(definitions);
    for (const change of settings) {
      if (!this.fields.restore(change)) {
        warn(`The stored ${change.key} does not fit the settings, and is ignored.`);
      }
    }
  }

  /** Undefined while the factory's holds. */
  get passcode(): Uint8Array | undefined {
    return this.#state.passcode;
  }

  get wifi(): StoredWifi | undefined {
    return this.#state.wifi;
  }

  changeFields(change: (fields: FieldStore) => void): Promise<void> {
    return this.#queue.run(async () => {
      if (this.storage) {
        const trial = this.fields.copy();
        change(trial);
        await this.#save({}, trial.changes);
      }
      change(this.fields);
    });
  }

  setPasscode(passcode: Uint8Array): Promise<void> {
    return this.#queue.run(() => this.#save({ passcode, keys: [] }));
  }

  changeWifi(change: (stored: StoredWifi | undefined) => StoredWifi | undefined): Promise<void> {
    return this.#queue.run(() => this.#save({ wifi: change(this.wifi) }));
  }

  reset(): Promise<void> {
    return this.#queue.run(async () => {
      await this.#save({ passcode: undefined, keys: [], wifi: {} }, []);
      this.fields.resetAll();
    });
  }

  /** Finishes the changes so far, and refuses others: the storage may soon be another process's. */
  close(): Promise<void> {
    return this.#queue.run(async () => {
      this.#isClosed = true;
    });
  }

  /** A full disk must not lock the owner out, so the keys change even if they cannot be stored. */
  #changeKeys(change: (keys: DeviceState["keys"]) => DeviceState["keys"]): Promise<void> {
    return this.#queue.run(async () => {
      const keys = change(this.#state.keys).slice(-MAX_SECRETS);
      if (keys.length === 0 && this.#state.keys.length === 0) return;
      this.#state = { ...this.#state, keys };
      await ignoreFailure(this.#save({}));
    });
  }

  async #save(change: Partial<DeviceState>, settings = this.fields.changes): Promise<void> {
    if (this.#isClosed) throw new JoyneryError("disconnected", "The device has been closed.");
    const state = { ...this.#state, ...change };
    try {
      await this.storage?.save({ ...state, settings });
    } catch (error) {
      this.warn(messageOf(error));
      throw error;
    }
    this.#state = state;
  }
}
