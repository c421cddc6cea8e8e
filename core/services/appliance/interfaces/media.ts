// Light, sound, television, and an appliance's own display.
import { constant, reading, setting, standard } from "./define.ts";

/** From 0 to 1. */
export const Brightness = standard("Operation.Brightness", { properties: { Brightness: setting("d") } });

/** The hue is in degrees, and the saturation from 0 to 1. */
export const Color = standard("Operation.Color", {
  properties: { Hue: setting("d"), Saturation: setting("d") },
});

/** In kelvin. */
export const ColorTemperature = standard("Operation.ColorTemperature", {
  properties: { Temperature: setting("d"), MinTemperature: constant("d"), MaxTemperature: constant("d") },
});

export const AudioVolume = standard("Operation.AudioVolume", {
  properties: { Volume: setting("y"), MaxVolume: reading("y"), Mute: setting("b") },
});

/** A source is its id, its type, whether it has a signal, its port's number and its name. */
export const AudioVideoInput = standard("Operation.AudioVideoInput", {
  properties: { InputSourceId: setting("q"), SupportedInputSources: reading("a(qqyqs)") },
});

/** A channel is its id, its number and its name. */
export const Channel = standard("Operation.Channel", {
  properties: { ChannelId: setting("s"), TotalNumberOfChannels: reading("q") },
  methods: {
    GetChannelList: {
      in: { startingRecord: "q", numRecords: "q" },
      out: { listOfChannelInfoRecords: "a(sss)" },
    },
  },
  signals: { ChannelListChanged: {} },
});

export const LanguageDisplay = standard("UserInterfaceSettings.LanguageDisplay", {
  properties: { DisplayLanguage: setting("s"), SupportedDisplayLanguages: constant("as") },
});

export const TemperatureDisplay = standard("UserInterfaceSettings.TemperatureDisplay", {
  properties: { DisplayTemperatureUnit: setting("y"), SupportedDisplayTemperatureUnits: constant("ay") },
});

export const TimeDisplay = standard("UserInterfaceSettings.TimeDisplay", {
  properties: { DisplayTimeFormat: setting("y"), SupportedDisplayTimeFormats: constant("ay") },
});
