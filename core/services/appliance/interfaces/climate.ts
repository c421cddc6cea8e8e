// The modes of appliances that heat, cool or move air.
import { constant, reading, setting, silent, standard } from "./define.ts";

export const ClimateControlMode = standard("Operation.ClimateControlMode", {
  properties: { Mode: setting("q"), SupportedModes: reading("aq"), OperationalState: reading("q") },
});

export const HvacFanMode = standard("Operation.HvacFanMode", {
  properties: { Mode: setting("q"), SupportedModes: reading("aq") },
});

export const FanSpeedLevel = standard("Operation.FanSpeedLevel", {
  properties: { FanSpeedLevel: setting("y"), MaxFanSpeedLevel: silent("y"), AutoMode: setting("y") },
});

export const MoistureOutputLevel = standard("Operation.MoistureOutputLevel", {
  properties: {
    MoistureOutputLevel: setting("y"),
    MaxMoistureOutputLevel: reading("y"),
    AutoMode: setting("y"),
  },
});

export const AirRecirculationMode = standard("Operation.AirRecirculationMode", {
  properties: { IsRecirculating: setting("b") },
});

export const RapidMode = standard("Operation.RapidMode", { properties: { RapidMode: setting("b") } });

export const RapidModeTimed = standard("Operation.RapidModeTimed", {
  properties: { RapidModeMinutesRemaining: setting("q"), MaxSetMinutes: constant("q") },
});

export const FilterStatus = standard("Operation.FilterStatus", {
  properties: {
    ExpectedLifeInDays: reading("q"),
    IsCleanable: reading("b"),
    OrderPercentage: reading("y"),
    Manufacturer: constant("s"),
    PartNumber: constant("s"),
    Url: constant("s"),
    LifeRemaining: reading("y"),
  },
});
