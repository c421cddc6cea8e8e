import type { Bus } from "../../bus/bus.ts";
import type { FieldStore } from "../about/field-store.ts";
import { serviceError, VERSION_1 } from "../common.ts";
import { Config, CONFIG_PATH } from "./interface.ts";

const MAX_PASSCODE_BYTES = 64;

/** What only the device itself can do. The service takes care of the fields and the keys. */
export interface ConfigHooks {
  setPasscode(passcode: Uint8Array): void;
  restart(): void;
  factoryReset(): void;
}

export function serveConfig(bus: Bus, fields: FieldStore, hooks: ConfigHooks): void {
  bus.export(
    CONFIG_PATH,
    Config,
    {
      methods: {
        GetConfigurations: ({ languageTag }) => ({ configData: fields.settings(languageTag) }),
        UpdateConfigurations: ({ languageTag, configMap }) => fields.update(languageTag, configMap),
        ResetConfigurations: ({ languageTag, fieldList }) => fields.reset(languageTag, fieldList),
        async SetPasscode({ newPasscode }, { sender }) {
          if (newPasscode.length === 0) throw serviceError("InvalidValue", "A passcode cannot be empty");
          if (newPasscode.length > MAX_PASSCODE_BYTES) {
            throw serviceError("MaxSizeExceeded", `A passcode holds at most ${MAX_PASSCODE_BYTES} bytes`);
          }
          hooks.setPasscode(newPasscode);
          // Everyone who knew the old passcode is locked out. The caller may finish its conversation.
          await bus.security.forgetAll(sender);
        },
        Restart: () => hooks.restart(),
        async FactoryReset() {
          hooks.factoryReset();
          fields.resetAll();
          await bus.security.forgetAll();
        },
      },
      properties: VERSION_1,
    },
    { announced: true },
  );
}
