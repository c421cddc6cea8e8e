import { Emitter } from "../../base/emitter.ts";
import type { Proxy } from "../../bus/proxy.ts";
import { Config } from "../../services/config/interface.ts";
import type { DeviceConnection, Connections } from "../connections.ts";
import type { Device } from "../device.ts";
import type { Authentication, RememberOption } from "../trust/authentication.ts";
import {
  ConfigForm,
  type Change,
  type FieldProblem,
  type SettingsSet,
  type UpdateResult,
} from "./config-form.ts";
import { withConsequence } from "./lost-device.ts";
import type { PasscodeChanger } from "./passcodes.ts";
import { sendWithoutReply, type Delivery } from "./send-without-reply.ts";
import type { TypedChange } from "./typed-change.ts";

export interface SaveResult {
  readonly settings: SettingsSet;
  readonly problems: readonly FieldProblem[];
}

/** A device's settings. Each change resolves to what the device holds afterwards. */
export class ConfigEditor {
  /** Changes have been sent to the device, whatever became of them. */
  readonly edited = new Emitter<Device>();

  constructor(
    private readonly connections: Connections,
    private readonly authentication: Authentication,
    private readonly passcodes: PasscodeChanger,
  ) {}

  read(id: string, tag?: string): Promise<SettingsSet> {
    return this.withForm(id, tag, (form) => form.read());
  }

  /** Fails if the device refuses any of the changes. */
  update(id: string, tag: string | undefined, changes: readonly Change[]): Promise<UpdateResult> {
    return this.#change(id, tag, (form) => form.update(changes));
  }

  updateFromText(
    id: string,
    tag: string | undefined,
    changes: readonly TypedChange[],
  ): Promise<UpdateResult> {
    return this.#change(id, tag, (form) => form.updateFromText(changes));
  }

  /** Makes the changes that the device takes, and gives a problem for each of the others. */
  save(id: string, tag: string | undefined, changes: readonly Change[]): Promise<SaveResult> {
    return this.#change(id, tag, (form) => form.save(changes));
  }

  reset(id: string, tag: string | undefined, keys: readonly string[]): Promise<SettingsSet> {
    return this.#change(id, tag, (form) => form.reset(keys).then(() => form.read()));
  }

  setPasscode(id: string, passcode: string, options: RememberOption = {}): Promise<void> {
    return this.passcodes.change(id, passcode, options);
  }

  /** Only sends the request, as does `factoryReset`. `Maintenance` follows what becomes of it. */
  restart(id: string, onSending?: () => void): Promise<Delivery> {
    return this.#sendWithoutReply(id, "The restart did not take place.", async (config) => {
      onSending?.();
      await config.methods.Restart();
    });
  }

  factoryReset(id: string, onSending?: () => void): Promise<Delivery> {
    return this.#sendWithoutReply(id, "The factory reset did not take place.", async (config, connection) => {
      onSending?.();
      await config.methods.FactoryReset();
      await this.authentication.forgetKeys(connection);
    });
  }

  withForm<T>(id: string, tag: string | undefined, work: (form: ConfigForm) => Promise<T>): Promise<T> {
    return this.connections.useInterface(id, Config, async (config, connection) => {
      const form = await ConfigForm.open(config, connection, tag);
      try {
        return await work(form);
      } finally {
        if (form.hasSent) this.edited.emit(connection.device);
      }
    });
  }

  async #change<T>(id: string, tag: string | undefined, work: (form: ConfigForm) => Promise<T>): Promise<T> {
    let opened: ConfigForm | undefined;
    try {
      return await this.withForm(id, tag, (form) => {
        opened = form;
        return work(form);
      });
    } catch (error) {
      throw withConsequence(
        error,
        opened?.hasSent ? "The settings may or may not have been saved." : "The settings were not saved.",
      );
    }
  }

  #sendWithoutReply(
    id: string,
    whenUnsent: string,
    send: (config: Proxy<typeof Config>, connection: DeviceConnection) => Promise<void>,
  ): Promise<Delivery> {
    return sendWithoutReply({
      use: (work) => this.connections.useInterface(id, Config, work),
      send,
      whenUnsent,
    });
  }
}
