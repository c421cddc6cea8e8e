import { defineInterface } from "../../rpc/interface.ts";
import { VERSION } from "../common.ts";

export const ABOUT_PATH = "/About";
export const ICON_PATH = "/About/DeviceIcon";

export const About = defineInterface("org.alljoyn.About", {
  methods: {
    GetAboutData: { in: { languageTag: "s" }, out: { aboutData: "a{sv}" } },
    GetObjectDescription: { out: { objectDescription: "a(oas)" } },
  },
  // Sent sessionless, but not declared so: the C++ declaration is not, and ours must equal it.
  signals: {
    Announce: { args: { version: "q", port: "q", objectDescription: "a(oas)", aboutData: "a{sv}" } },
  },
  properties: VERSION,
});

export const Icon = defineInterface("org.alljoyn.Icon", {
  methods: { GetUrl: { out: { url: "s" } }, GetContent: { out: { content: "ay" } } },
  properties: { ...VERSION, MimeType: { type: "s", access: "read" }, Size: { type: "u", access: "read" } },
});

export const ANNOUNCED_FIELDS: readonly string[] = [
  "AppId",
  "DefaultLanguage",
  "DeviceName",
  "DeviceId",
  "AppName",
  "Manufacturer",
  "ModelNumber",
  // Those of a standard appliance.
  "DeviceTypeDescription",
  "Location",
];
