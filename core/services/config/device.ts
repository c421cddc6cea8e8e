import type { Bus } from "../../bus/bus.ts";
import type { FieldStore } from "../about/field-store.ts";
import { serviceError, stored, VERSION_1 } from "../common.ts";
import { Config, CONFIG_PATH } from "./interface.ts";

const MAX_PASSCODE_BYTES = 64;

/** What only the device itself can do. A change resolves once it will outlast a restart. */
export interface ConfigHooks {
  changeFields(change: (fields: FieldStore) => void): Promise<void>;
  setPasscode(passcode: Uint8Array): Promise<void>;
  restart(): void;
  factoryReset(): Promise<void>;
}

export function serveConfig(bus: Bus, fields: FieldStore, hooks: ConfigHooks): void {
  bus.export(
    CONFIG_PATH,
    Config,
    {
      methods: {
        GetConfigurations: ({ languageTag }) => ({ configData: fields.settings(languageTag) }),
        UpdateConfigurations: ({ languageTag, configMap }) =>
          stored(hooks.changeFields((each) => each.update(languageTag, configMap))),
        ResetConfigurations: ({ languageTag, fieldList }) =>
          stored(hooks.changeFields((each) => each.reset(languageTag, fieldList))),
        async SetPasscode({ newPasscode }, { sender }) {
          if (newPasscode.length === 0) throw serviceError("InvalidValue", "A passcode cannot be empty");
          if (newPasscode.length > MAX_PASSCODE_BYTES) {
            throw serviceError("MaxSizeExceeded", `A passcode holds at most ${MAX_PASSCODE_BYTES} bytes`);
          }
          await stored(hooks.setPasscode(newPasscode));
          // Everyone who knew the old passcode is locked out. The caller may finish its conversation.
          await bus.security.forgetAll(sender);
        },
        Restart: () => hooks.restart(),
        FactoryReset: () => stored(hooks.factoryReset()),
      },
      properties: VERSION_1,
    },
    { announced: true },
  );
}
