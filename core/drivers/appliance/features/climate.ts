// Heating, cooling, humidity and fans.
import { SmartSpaces } from "../../../services/appliance/interfaces/index.ts";
import { CLIMATE_MODES, CLIMATE_STATES, FAN_MODES } from "../../../services/appliance/interfaces/values.ts";
import { number, toggle } from "../../controls.ts";
import { feature } from "../feature.ts";
import {
  automaticMode,
  decimal,
  enumerated,
  level,
  percentage,
  ranged,
  selectableLevel,
} from "../helpers.ts";

export const currentTemperature = feature(SmartSpaces.CurrentTemperature, ({ property }) => [
  number("currentTemperature", {
    label: "Temperature",
    role: "currentTemperature",
    value: decimal(property("CurrentValue")),
    unit: "°C",
  }),
]);

export const targetTemperature = feature(SmartSpaces.TargetTemperature, ({ property }) => [
  number("targetTemperature", {
    label: "Target temperature",
    role: "targetTemperature",
    unit: "°C",
    ...ranged(property("TargetValue"), property("MinValue"), property("MaxValue"), property("StepValue")),
  }),
]);

export const climateMode = feature(SmartSpaces.ClimateControlMode, ({ property }) => [
  enumerated("mode", {
    label: "Mode",
    role: "climateMode",
    value: property("Mode"),
    supported: property("SupportedModes"),
    words: CLIMATE_MODES,
  }),
  enumerated("climateState", {
    label: "Activity",
    role: "climateState",
    value: property("OperationalState"),
    words: CLIMATE_STATES,
  }),
]);

/** It is a percentage only if its maximum is 100. */
export const currentHumidity = feature(SmartSpaces.CurrentHumidity, ({ property }) => [
  (property("MaxValue").value ?? 100) === 100
    ? number("currentHumidity", {
        label: "Humidity",
        role: "currentHumidity",
        ...percentage(property("CurrentValue")),
      })
    : level("humidityLevel", {
        label: "Humidity level",
        value: property("CurrentValue"),
        max: property("MaxValue"),
      }),
]);

/** It is a level if it has no range. */
export const targetHumidity = feature(SmartSpaces.TargetHumidity, ({ property }) => {
  const value = property("TargetValue");
  const min = property("MinValue");
  const max = property("MaxValue");
  return [
    min.value !== undefined && min.value === max.value
      ? selectableLevel("targetHumidityLevel", {
          label: "Target humidity level",
          value,
          levels: property("SelectableHumidityLevels"),
        })
      : number("targetHumidity", {
          label: "Target humidity",
          role: "targetHumidity",
          unit: "%",
          ...ranged(value, min, max, { value: property("StepValue").value || 1 }),
        }),
  ];
});

export const moistureOutput = feature(SmartSpaces.MoistureOutputLevel, ({ property }) => [
  level("moistureOutput", {
    label: "Moisture output",
    value: property("MoistureOutputLevel"),
    max: property("MaxMoistureOutputLevel"),
  }),
  automaticMode("moistureAuto", "Automatic moisture output", property("AutoMode")),
]);

/** It reads 0 while the fan is off, but cannot be set to that. */
export const fanSpeed = feature(SmartSpaces.FanSpeedLevel, ({ property }) => [
  level("fanSpeed", {
    label: "Fan speed",
    role: "fanSpeed",
    value: property("FanSpeedLevel"),
    min: 1,
    max: property("MaxFanSpeedLevel"),
  }),
  automaticMode("fanAuto", "Automatic fan speed", property("AutoMode")),
]);

export const fanMode = feature(SmartSpaces.HvacFanMode, ({ property }) => [
  enumerated("fanMode", {
    label: "Fan mode",
    value: property("Mode"),
    supported: property("SupportedModes"),
    words: FAN_MODES,
  }),
]);

export const airflow = feature(SmartSpaces.WindDirection, ({ property }) => [
  level("horizontalAirflow", {
    label: "Airflow, left to right",
    value: property("HorizontalDirection"),
    max: property("HorizontalMax"),
  }),
  automaticMode("horizontalSwing", "Swing sideways", property("HorizontalAutoMode")),
  level("verticalAirflow", {
    label: "Airflow, low to high",
    value: property("VerticalDirection"),
    max: property("VerticalMax"),
  }),
  automaticMode("verticalSwing", "Swing up and down", property("VerticalAutoMode")),
]);

export const recirculation = feature(SmartSpaces.AirRecirculationMode, ({ property }) => [
  toggle("recirculation", { label: "Recirculate the air", value: property("IsRecirculating") }),
]);

export const rapid = feature(SmartSpaces.RapidMode, ({ property }) => [
  toggle("rapid", { label: "Rapid mode", value: property("RapidMode") }),
]);

export const rapidMinutes = feature(SmartSpaces.RapidModeTimed, ({ property }) => [
  level("rapidMinutes", {
    label: "Rapid mode for",
    value: property("RapidModeMinutesRemaining"),
    max: property("MaxSetMinutes"),
    unit: "min",
  }),
]);
