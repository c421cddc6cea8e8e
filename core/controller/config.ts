import { JoyneryError, messageOf } from "../base/errors.ts";
import { ignoreFailure } from "../base/log.ts";
import type { Proxy } from "../bus/proxy.ts";
import { Config } from "../services/config/interface.ts";
import { fromJson, type Json } from "../wire/json-values.ts";
import type { Variant } from "../wire/values.ts";
import type { Connection, Connections } from "./connections.ts";
import { chooseLanguage, toFields, type FieldSet } from "./fields.ts";

const DELIVERY_TIMEOUT_MS = 2_000;

type ConfigProxy = Proxy<typeof Config>;

/** A device's settings. Each change resolves to what the device holds afterwards. */
export class ConfigEditor {
  constructor(private readonly connections: Connections) {}

  read(id: string, tag?: string): Promise<FieldSet> {
    return this.#readAfter(id, tag, async () => {});
  }

  /** Each value takes the type that its field has now. A field that the device did not list is sent as text. */
  update(
    id: string,
    tag: string | undefined,
    changes: readonly { key: string; value: Json }[],
  ): Promise<FieldSet> {
    return this.#readAfter(id, tag, async (config, languageTag) => {
      const { configData } = await config.methods.GetConfigurations({ languageTag });
      const configMap = new Map(
        changes.map(({ key, value }) => [key, typed(key, value, configData.get(key))]),
      );
      await config.methods.UpdateConfigurations({ languageTag, configMap });
    });
  }

  reset(id: string, tag: string | undefined, keys: readonly string[]): Promise<FieldSet> {
    return this.#readAfter(id, tag, (config, languageTag) =>
      config.methods.ResetConfigurations({ languageTag, fieldList: [...keys] }),
    );
  }

  async setPasscode(id: string, passcode: string): Promise<void> {
    if (passcode === "") throw new JoyneryError("invalid-value", "A passcode cannot be empty.");
    await this.connections.useInterface(id, Config, async (config, connection) => {
      await config.methods.SetPasscode({ daemonRealm: "", newPasscode: Buffer.from(passcode) });
      await this.connections.forgetKeys(connection, passcode);
    });
  }

  restart(id: string): Promise<void> {
    return this.connections.useInterface(id, Config, (config, connection) =>
      sendWithoutReply(config, connection, () => config.methods.Restart()),
    );
  }

  factoryReset(id: string): Promise<void> {
    return this.connections.useInterface(id, Config, async (config, connection) => {
      await sendWithoutReply(config, connection, async () => {
        await config.methods.FactoryReset();
        await this.connections.forgetKeys(connection, undefined);
      });
    });
  }

  #readAfter(
    id: string,
    tag: string | undefined,
    change: (config: ConfigProxy, language: string) => Promise<unknown>,
  ): Promise<FieldSet> {
    return this.connections.useInterface(id, Config, async (config, connection) => {
      const { language, languages } = await chooseLanguage(connection, tag);
      await change(config, language);
      const { configData } = await config.methods.GetConfigurations({ languageTag: language });
      return { language, languages, fields: toFields(configData) };
    });
  }
}

function typed(key: string, value: Json, current: Variant | undefined): Variant {
  try {
    return fromJson(current?.signature ?? "s", value, current?.value);
  } catch (error) {
    throw new JoyneryError("invalid-value", `${key} cannot take that value. ${messageOf(error)}.`);
  }
}

/**
 * For a secure call that has no reply to show that it arrived. A call before it proves that our key
 * still holds, and a ping after it keeps the session up until the device has read it.
 */
export async function sendWithoutReply(
  proxy: { get(name: "Version"): Promise<number> },
  { bus, session }: Connection,
  send: () => Promise<unknown>,
): Promise<void> {
  await proxy.get("Version");
  await send();
  await ignoreFailure(bus.ping(session.peer, DELIVERY_TIMEOUT_MS));
}
