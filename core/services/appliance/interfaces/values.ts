// The enumerations of the Common Device Model, each number with our fixed word for it, and its special values.

export type Words = Readonly<Record<number, string>>;

/** A word's number on the wire. */
export function codeOf<W extends Words>(words: W, word: W[keyof W]): number {
  return Number(Object.entries(words).find(([, each]) => each === word)?.[0]);
}

/** In an automatic mode, whose other values are 0 for off and 1 for on, and in a water supply. */
export const NOT_SUPPORTED = 0xff;
/** In a time of `Timer`: 0x80000000 and 0x80000001, as signed numbers. */
export const TIME_NOT_SET = -0x80000000;
export const TIME_NOT_SUPPORTED = -0x7fffffff;

export const CLIMATE_MODES = {
  0: "off",
  1: "heat",
  2: "cool",
  3: "auto",
  4: "auxiliary-heat",
  5: "dry",
  6: "continuous-dry",
} as const;

export const CLIMATE_STATES = {
  0: "idle",
  1: "heating",
  2: "cooling",
  3: "waiting-to-heat",
  4: "waiting-to-cool",
  5: "auxiliary-heating",
} as const;

export const FAN_MODES = { 0: "auto", 1: "circulation", 2: "continuous" } as const;

export const CYCLE_STATES = {
  0: "idle",
  1: "working",
  2: "ready",
  3: "delayed-start",
  4: "paused",
  5: "finished",
} as const;

export const CYCLE_COMMANDS = { 0: "start", 1: "stop", 2: "pause", 3: "resume" } as const;

/** A phase from this number on is its maker's own. */
export const FIRST_VENDOR_PHASE = 0x80;

export const DISHWASHER_PHASES = {
  0: "none",
  1: "prewashing",
  2: "washing",
  3: "rinsing",
  4: "drying",
} as const;

export const LAUNDRY_PHASES = {
  0: "none",
  1: "prewashing",
  2: "washing",
  3: "rinsing",
  4: "spinning",
  5: "steaming",
  6: "drying",
  7: "cooling",
  8: "anti-creasing",
} as const;

export const OVEN_PHASES = { 0: "none", 1: "preheating", 2: "cooking", 3: "cleaning" } as const;

export const ROBOT_PHASES = { 0: "cleaning", 1: "returning" } as const;

export const ALERT_SEVERITIES = { 0: "warning", 1: "alarm", 2: "fault" } as const;

/** The last three have only levels. */
export const CONTAMINANTS = {
  0: "formaldehyde",
  1: "co2",
  2: "co",
  3: "pm25",
  4: "pm10",
  5: "voc",
  253: "smoke",
  254: "odor",
  255: "pollution",
} as const;

export const WATER_SUPPLIES = { 0: "tank", 1: "pipe" } as const;

export const TEMPERATURE_UNITS = { 0: "celsius", 1: "fahrenheit", 2: "kelvin" } as const;

export const TIME_FORMATS = { 0: "12-hour", 1: "24-hour" } as const;
