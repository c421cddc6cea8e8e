// Temperature, humidity, air and water. Temperatures are in °C, and `UpdateMinTime` is in milliseconds.
import { reading, setting, standard } from "./define.ts";

export const CurrentTemperature = standard("Environment.CurrentTemperature", {
  properties: { CurrentValue: reading("d"), Precision: reading("d"), UpdateMinTime: reading("q") },
});

export const TargetTemperature = standard("Environment.TargetTemperature", {
  properties: {
    TargetValue: setting("d"),
    MinValue: reading("d"),
    MaxValue: reading("d"),
    StepValue: reading("d"),
  },
});

export const TargetTemperatureLevel = standard("Environment.TargetTemperatureLevel", {
  properties: {
    MaxLevel: reading("y"),
    TargetLevel: setting("y"),
    SelectableTemperatureLevels: reading("ay"),
  },
});

export const CurrentHumidity = standard("Environment.CurrentHumidity", {
  properties: { CurrentValue: reading("y"), MaxValue: reading("y") },
});

export const TargetHumidity = standard("Environment.TargetHumidity", {
  properties: {
    TargetValue: setting("y"),
    MinValue: reading("y"),
    MaxValue: reading("y"),
    StepValue: reading("y"),
    SelectableHumidityLevels: reading("ay"),
  },
});

export const CurrentAirQuality = standard("Environment.CurrentAirQuality", {
  properties: {
    ContaminantType: reading("y"),
    CurrentValue: reading("d"),
    MinValue: reading("d"),
    MaxValue: reading("d"),
    Precision: reading("d"),
    UpdateMinTime: reading("q"),
  },
});

export const CurrentAirQualityLevel = standard("Environment.CurrentAirQualityLevel", {
  properties: { ContaminantType: reading("y"), CurrentLevel: reading("y"), MaxLevel: reading("y") },
});

export const WaterLevel = standard("Environment.WaterLevel", {
  properties: { SupplySource: reading("y"), CurrentLevel: reading("y"), MaxLevel: reading("y") },
});

export const WindDirection = standard("Environment.WindDirection", {
  properties: {
    HorizontalDirection: setting("q"),
    HorizontalMax: reading("q"),
    HorizontalAutoMode: setting("y"),
    VerticalDirection: setting("q"),
    VerticalMax: reading("q"),
    VerticalAutoMode: setting("y"),
  },
});
