import { createHash } from "node:crypto";
import { hostname } from "node:os";
import type { AudioOutput } from "../audio/pcm.ts";
import type { Clock } from "../net/clock.ts";
import type { FieldValue } from "../services/about/field-store.ts";
import { variant } from "../wire/values.ts";
import { OVEN_ICON, PLUG_ICON, SPEAKER_ICON } from "./icons.ts";
import { SimulatedRadio } from "./simulated-radio.ts";
import type { Blueprint } from "./virtual-device.ts";

const SILENT_OUTPUT: AudioOutput = { open: async () => {}, write() {}, close: async () => {} };

/** The ids follow from the computer, the model and the name, so a device is the same at every start. */
function commonFields(model: string, name: string): Record<string, FieldValue> {
  const appId = createHash("sha256").update([hostname(), model, name].join("\n")).digest().subarray(0, 16);
  return {
    AppId: variant("ay", appId),
    DeviceId: appId.toString("hex"),
    Manufacturer: "Joynery",
    ModelNumber: model,
    SoftwareVersion: "1.0.0",
    AJSoftwareVersion: "16.10.00",
  };
}

const FACTORY_FIELDS = {
  DateOfManufacture: "2016-05-17",
  HardwareVersion: "Rev. C",
  SupportUrl: "https://example.org/support",
  MaxLength: variant("q", 64),
};

export function oven(name?: string): Blueprint {
  return {
    icon: OVEN_ICON,
    security: {},
    fields: {
      languages: ["en", "de", "es"],
      about: {
        ...commonFields("OV-60", name ?? ""),
        ...FACTORY_FIELDS,
        DeviceName: name ? { en: name } : { en: "Kitchen Oven", de: "Küchenofen", es: "Horno de la cocina" },
        AppName: { en: "Oven", de: "Backofen", es: "Horno" },
        Description: {
          en: "A simulated built-in convection oven.",
          de: "Ein simulierter Einbau-Umluftofen.",
          es: "Un horno de convección empotrado simulado.",
        },
        CapacityLitres: variant("q", 71),
        EnergyClass: "A+",
      },
      settings: {
        WelcomeMessage: { en: "What's cooking?", de: "Was gibt es heute?", es: "¿Qué cocinamos hoy?" },
        ChildLock: variant("b", false),
        DisplayBrightness: variant("y", 200),
        TemperatureOffset: variant("d", 0),
        FavouritePrograms: variant("as", ["Pizza", "Bread"]),
      },
    },
  };
}

function sinkFields(model: string, name: string, description: string): Record<string, FieldValue> {
  return {
    ...commonFields(model, name),
    DeviceName: { en: name },
    AppName: "Speaker",
    Description: description,
  };
}

export function speaker(name = "Living Room Speaker", output = SILENT_OUTPUT): Blueprint {
  const description = "A simulated speaker. It keeps time like a real one, but makes no sound.";
  return {
    icon: SPEAKER_ICON,
    security: {},
    output,
    fields: {
      languages: ["en"],
      about: { ...sinkFields("SP-2", name, description), ...FACTORY_FIELDS },
      settings: { StatusLight: variant("b", true), StandbyMinutes: variant("q", 20) },
    },
  };
}

/** This computer as a speaker. It has no Config, as there is no passcode that would protect it. */
export function recorder(name: string, output: AudioOutput): Blueprint {
  const about = sinkFields("Sink", name, "Records what is played to it.");
  return { icon: SPEAKER_ICON, output, fields: { languages: ["en"], about } };
}

export function newDevice(clock: Clock, name = "New Smart Plug"): Blueprint {
  return {
    icon: PLUG_ICON,
    security: {},
    radio: new SimulatedRadio(clock),
    fields: {
      languages: ["en"],
      about: {
        ...commonFields("PL-1", name),
        ...FACTORY_FIELDS,
        DeviceName: { en: name },
        AppName: "Smart Plug",
        Description: "A simulated plug, fresh from the box and waiting for Wi-Fi.",
      },
    },
  };
}
