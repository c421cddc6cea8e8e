import { defineInterface } from "../../rpc/interface.ts";
import { VERSION } from "../common.ts";

export const CONFIG_PATH = "/Config";
export const FACTORY_PASSCODE = "000000";

export const Config = defineInterface("org.alljoyn.Config", {
  secure: true,
  methods: {
    GetConfigurations: { in: { languageTag: "s" }, out: { configData: "a{sv}" } },
    UpdateConfigurations: { in: { languageTag: "s", configMap: "a{sv}" } },
    ResetConfigurations: { in: { languageTag: "s", fieldList: "as" } },
    SetPasscode: { in: { daemonRealm: "s", newPasscode: "ay" } },
    Restart: { noReply: true },
    FactoryReset: { noReply: true },
  },
  properties: VERSION,
});
