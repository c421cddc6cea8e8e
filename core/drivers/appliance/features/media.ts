// Light, sound, television, and an appliance's own display.
import { clamp } from "../../../base/numbers.ts";
import { SmartSpaces } from "../../../services/appliance/interfaces/index.ts";
import { TEMPERATURE_UNITS, TIME_FORMATS } from "../../../services/appliance/interfaces/values.ts";
import { hexOfHue, hueOfHex } from "../../../services/lamp/color.ts";
import { choice, color, number, text, toggle } from "../../controls.ts";
import { refuseBlack } from "../../lamp.ts";
import { feature } from "../feature.ts";
import { converted, enumerated, level, listOf, MAX_OPTIONS, ranged, readOnly } from "../helpers.ts";

/** A reply must fit a small device's buffer. */
const CHANNELS_PER_CALL = 50;

/** A type's place in this list is its number on the wire. */
const INPUT_TYPES =
  "Input,Tuner,Component,Composite,S-Video,RGB,SDI,DVI,HDMI,DisplayPort,SCART,Storage,Network,Analogue,Phono,Coaxial,Optical".split(
    ",",
  );

const toPercent = (fraction: number): number => Math.round(clamp(fraction, 0, 1) * 100);

export const brightness = feature(SmartSpaces.Brightness, ({ property }) => {
  const value = converted(property("Brightness"), toPercent, (percent) => percent / 100);
  return [
    number("brightness", {
      label: "Brightness",
      role: "brightness",
      value,
      unit: "%",
      min: 0,
      max: 100,
      step: 1,
    }),
  ];
});

export const tint = feature(SmartSpaces.Color, ({ property }) => {
  const hue = property("Hue");
  const saturation = property("Saturation");
  const { value } = converted(hue, (degrees) =>
    hexOfHue({ hue: clamp(degrees, 0, 360), saturation: toPercent(saturation.value ?? 1) }),
  );
  const write = async (hex: string): Promise<void> => {
    const wanted = hueOfHex(hex);
    if (wanted.saturation > 0) await hue.write?.(wanted.hue);
    await saturation.write?.(wanted.saturation / 100);
  };
  return [
    color("color", { label: "Colour", role: "color", value: { ...hue, value, check: refuseBlack, write } }),
  ];
});

/** It reads 0 while the lamp shows a colour. */
export const colorTemperature = feature(SmartSpaces.ColorTemperature, ({ property }) => {
  const kelvin = converted(property("Temperature"), (value) => Math.round(value) || undefined, Number);
  const min = converted(property("MinTemperature"), Math.ceil);
  const max = converted(property("MaxTemperature"), Math.floor);
  return [
    number("colorTemperature", {
      label: "Colour temperature",
      role: "colorTemperature",
      unit: "K",
      ...ranged(kelvin, min, max, { value: 1 }),
    }),
  ];
});

export const volume = feature(SmartSpaces.AudioVolume, ({ property }) => [
  level("volume", { label: "Volume", role: "volume", value: property("Volume"), max: property("MaxVolume") }),
  toggle("mute", { label: "Mute", role: "mute", value: property("Mute") }),
]);

export const input = feature(SmartSpaces.AudioVideoInput, ({ property }) => {
  const options = listOf(property("SupportedInputSources")).map(([id, type, , port, name]) => ({
    value: id,
    label: name || `${INPUT_TYPES[type] ?? "Input"} ${port || ""}`.trim(),
  }));
  return [
    options.length > 0 && choice("input", { label: "Input", value: property("InputSourceId"), options }),
  ];
});

export const channel = feature(
  SmartSpaces.Channel,
  ({ property, names }) => {
    const options = [...names].map(([id, { label }]) => ({ value: String(id), label }));
    const bound = { label: "Channel", value: property("ChannelId") };
    // Without its list, a channel can still be set by its id.
    return [
      options.length > 0
        ? choice("channel", { ...bound, options })
        : property("TotalNumberOfChannels").value !== 0 && text("channel", bound),
    ];
  },
  {
    names: {
      edition: ({ property, signal }) =>
        [property("TotalNumberOfChannels").value, signal("ChannelListChanged").value?.count].join(),
      async read({ property, proxy }) {
        const total = Math.min(property("TotalNumberOfChannels").value ?? 0, MAX_OPTIONS);
        const channels: (readonly [string, string, string])[] = [];
        while (channels.length < total) {
          const numRecords = Math.min(CHANNELS_PER_CALL, total - channels.length);
          const reply = await proxy.methods.GetChannelList({ startingRecord: channels.length, numRecords });
          if (reply.listOfChannelInfoRecords.length === 0) break;
          channels.push(...reply.listOfChannelInfoRecords.slice(0, numRecords));
        }
        return new Map(channels.map(([id, place, name]) => [id, { label: `${place} ${name}`.trim() || id }]));
      },
    },
  },
);

export const displayLanguage = feature(SmartSpaces.LanguageDisplay, ({ property }) => {
  const options = listOf(property("SupportedDisplayLanguages")).map((tag) => ({
    value: tag,
    label: languageName(tag),
  }));
  const value = property("DisplayLanguage");
  return [
    choice("displayLanguage", {
      label: "Display language",
      value: options.length > 1 ? value : readOnly(value),
      options,
    }),
  ];
});

function languageName(tag: string): string {
  try {
    return new Intl.DisplayNames("en", { type: "language" }).of(tag) ?? tag;
  } catch {
    return tag;
  }
}

export const displayUnit = feature(SmartSpaces.TemperatureDisplay, ({ property }) => [
  enumerated("displayUnit", {
    label: "Display unit",
    value: property("DisplayTemperatureUnit"),
    supported: property("SupportedDisplayTemperatureUnits"),
    words: TEMPERATURE_UNITS,
  }),
]);

export const displayClock = feature(SmartSpaces.TimeDisplay, ({ property }) => [
  enumerated("displayClock", {
    label: "Display clock",
    value: property("DisplayTimeFormat"),
    supported: property("SupportedDisplayTimeFormats"),
    words: TIME_FORMATS,
    labels: { "12-hour": "12 hours", "24-hour": "24 hours" },
  }),
]);
