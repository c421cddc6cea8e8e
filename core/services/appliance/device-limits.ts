// What the standard lets a controller write to each property. Some values are refused, and some are adjusted.
import type { PropertyName, PropertyValueOf } from "../../rpc/interface.ts";
import type { ApplianceValues } from "./device-setup.ts";
import { applianceError } from "./interfaces/errors.ts";
import type { SmartSpaces, SmartSpacesName } from "./interfaces/index.ts";
import { NOT_SUPPORTED } from "./interfaces/values.ts";

/** Each gives the value to take, from the one that was asked for and the interface's present values. */
type Limits = {
  readonly [N in SmartSpacesName]?: {
    readonly [P in PropertyName<(typeof SmartSpaces)[N]>]?: (
      asked: PropertyValueOf<(typeof SmartSpaces)[N], P>,
      values: ApplianceValues<N>[N],
    ) => PropertyValueOf<(typeof SmartSpaces)[N], P>;
  };
};

export const LIMITS: Limits = {
  TargetTemperature: {
    TargetValue: (asked, { MinValue, MaxValue, StepValue }) => nearest(asked, MinValue, MaxValue, StepValue),
  },
  TargetHumidity: {
    TargetValue: (asked, { MinValue, MaxValue, StepValue, SelectableHumidityLevels }) =>
      MinValue === MaxValue
        ? oneOf(asked, SelectableHumidityLevels)
        : nearest(asked, MinValue, MaxValue, StepValue),
  },
  TargetTemperatureLevel: {
    TargetLevel: (asked, values) => oneOf(asked, values.SelectableTemperatureLevels),
  },
  SoilLevel: { TargetLevel: (asked, values) => oneOf(asked, values.SelectableLevels) },
  SpinSpeedLevel: { TargetLevel: (asked, values) => oneOf(asked, values.SelectableLevels) },
  ClimateControlMode: { Mode: (asked, values) => oneOf(asked, values.SupportedModes) },
  HvacFanMode: { Mode: (asked, values) => oneOf(asked, values.SupportedModes) },
  FanSpeedLevel: {
    FanSpeedLevel: (asked, values) => within(asked, 1, values.MaxFanSpeedLevel),
    AutoMode: (asked, values) => autoMode(asked, values.AutoMode),
  },
  MoistureOutputLevel: {
    MoistureOutputLevel: (asked, values) => within(asked, 0, values.MaxMoistureOutputLevel),
    AutoMode: (asked, values) => autoMode(asked, values.AutoMode),
  },
  WindDirection: {
    HorizontalDirection: (asked, values) => direction(asked, values.HorizontalMax),
    HorizontalAutoMode: (asked, values) => autoMode(asked, values.HorizontalAutoMode),
    VerticalDirection: (asked, values) => direction(asked, values.VerticalMax),
    VerticalAutoMode: (asked, values) => autoMode(asked, values.VerticalAutoMode),
  },
  RapidModeTimed: { RapidModeMinutesRemaining: (asked, values) => nearest(asked, 0, values.MaxSetMinutes) },
  Brightness: { Brightness: (asked) => nearest(asked, 0, 1) },
  Color: { Hue: (asked) => nearest(asked, 0, 360), Saturation: (asked) => nearest(asked, 0, 1) },
  ColorTemperature: {
    Temperature: (asked, values) => nearest(asked, values.MinTemperature, values.MaxTemperature),
  },
  AudioVolume: { Volume: (asked, values) => nearest(asked, 0, values.MaxVolume) },
  AudioVideoInput: {
    InputSourceId(asked, { SupportedInputSources }) {
      const ids = SupportedInputSources.map(([id]) => id);
      return oneOf(asked, ids);
    },
  },
  LanguageDisplay: {
    DisplayLanguage(asked, { SupportedDisplayLanguages }) {
      if (!SupportedDisplayLanguages.includes(asked)) throw applianceError("LanguageNotSupported");
      return asked;
    },
  },
  TemperatureDisplay: {
    DisplayTemperatureUnit: (asked, values) => oneOf(asked, values.SupportedDisplayTemperatureUnits),
  },
  TimeDisplay: { DisplayTimeFormat: (asked, values) => oneOf(asked, values.SupportedDisplayTimeFormats) },
};

export function oneOf(asked: number, supported: readonly number[]): number {
  if (!supported.includes(asked)) throw applianceError("InvalidValue");
  return asked;
}

function within(asked: number, min: number, max: number): number {
  if (asked < min || asked > max) throw applianceError("InvalidValue");
  return asked;
}

/** A step of 0 allows any value in the range. */
function nearest(asked: number, min: number, max: number, step = 0): number {
  if (Number.isNaN(asked)) throw applianceError("InvalidValue");
  const inRange = Math.min(max, Math.max(min, asked));
  if (step === 0 || inRange === max) return inRange;
  const stepped = min + Math.round((inRange - min) / step) * step;
  // Steps of a tenth leave binary noise behind.
  return Math.min(max, Number(stepped.toFixed(9)));
}

function autoMode(asked: number, present: number): number {
  if (present === NOT_SUPPORTED) throw applianceError("FeatureNotAvailable");
  return within(asked, 0, 1);
}

function direction(asked: number, max: number): number {
  if (max === 0) throw applianceError("FeatureNotAvailable");
  return Math.min(asked, max);
}
