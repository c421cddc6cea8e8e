import type { AudioOutput } from "../audio/pcm.ts";
import type { DeviceSpec } from "../device/hosted-device.ts";
import { SPEAKER_ICON } from "../device/icons.ts";
import { sinkFields } from "../device/specs.ts";
import { every, type Clock } from "../net/clock.ts";
import { commonFields } from "../services/about/announce.ts";
import { variant } from "../wire/values.ts";
import { AirConditioner } from "./appliances/air-conditioner.ts";
import { LANGUAGES, say, type Appliance } from "./appliances/appliance.ts";
import { Oven } from "./appliances/oven.ts";
import { Washer } from "./appliances/washer.ts";
import { AIR_CONDITIONER_ICON, OVEN_ICON, PLUG_ICON, WASHER_ICON } from "./icons.ts";
import { SimulatedRadio } from "./simulated-radio.ts";
import { servePage } from "./web-page.ts";

const SILENT_OUTPUT: AudioOutput = { open: async () => {}, close: async () => {} };

const FACTORY_FIELDS = {
  DateOfManufacture: "2016-05-17",
  HardwareVersion: "Rev. C",
  SupportUrl: "https://example.org/support",
  MaxLength: variant("q", 64),
};

function running(
  appliance: Appliance,
): Required<Pick<DeviceSpec, "security" | "units" | "notifies" | "run">> {
  return {
    security: {},
    units: appliance.units,
    notifies: true,
    run({ bus, notifications }) {
      const tick = (): void => appliance.tick(notifications, new Date(bus.clock.wallTime()));
      const timer = every(bus.clock, 1_000, tick);
      bus.closed.on(() => timer.cancel());
      tick();
    },
  };
}

export function oven(name?: string): DeviceSpec {
  return {
    ...running(new Oven()),
    icon: OVEN_ICON,
    fields: {
      languages: LANGUAGES,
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

export function airConditioner(name = "Air Conditioner"): DeviceSpec {
  let url = "";
  const appliance = new AirConditioner(() => url);
  const { run, ...parts } = running(appliance);
  const about = {
    ...commonFields("AC-35", name),
    ...FACTORY_FIELDS,
    DeviceName: { en: name },
    AppName: say("Air Conditioner", "Klimaanlage", "Aire acondicionado"),
    Description: say(
      "A simulated split air conditioner.",
      "Eine simulierte Split-Klimaanlage.",
      "Un aire acondicionado split simulado.",
    ),
  };
  return {
    ...parts,
    icon: AIR_CONDITIONER_ICON,
    fields: { languages: LANGUAGES, about },
    async run(device) {
      await run(device);
      const page = await servePage(
        device.router,
        () => `${device.name}\n\nRoom: ${appliance.room.value} °C\n`,
      );
      device.bus.closed.on(() => page.close());
      url = page.url;
    },
  };
}

export function washer(name = "Washing Machine"): DeviceSpec {
  const about = {
    ...commonFields("WM-8", name),
    ...FACTORY_FIELDS,
    DeviceName: { en: name },
    AppName: say("Washer", "Waschmaschine", "Lavadora"),
    Description: say(
      "A simulated front loader.",
      "Ein simulierter Frontlader.",
      "Una lavadora de carga frontal simulada.",
    ),
  };
  return { ...running(new Washer()), icon: WASHER_ICON, fields: { languages: LANGUAGES, about } };
}

export function speaker(name = "Living Room Speaker", output = SILENT_OUTPUT): DeviceSpec {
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

export function newDevice(clock: Clock, name = "New Smart Plug"): DeviceSpec {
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
