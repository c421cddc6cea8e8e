// Switching, metering and batteries.
import { SmartSpaces } from "../../../services/appliance/interfaces/index.ts";
import { button, number, toggle } from "../../controls.ts";
import { feature, type Part } from "../feature.ts";
import { decimal, percentage } from "../helpers.ts";

const { OnOffStatus, OnControl, OffControl } = SmartSpaces;

/** What may heat or move as soon as it is switched on. The interfaces tell where a device does not give its kind. */
const NEEDS_CARE = [
  ...(["oven", "hob", "washer", "dryer", "washer-dryer", "dishwasher", "robot-cleaner"] as const),
  SmartSpaces.CycleControl,
  SmartSpaces.HeatingZone,
  SmartSpaces.OvenCyclePhase,
  SmartSpaces.LaundryCyclePhase,
  SmartSpaces.DishWashingCyclePhase,
  SmartSpaces.RobotCleaningCyclePhase,
];

/** Otherwise `power` is read-only, and each direction is a button. */
const hasPlainSwitch = (part: Part): boolean =>
  [OnOffStatus, OnControl, OffControl].every((each) => part.get(each)) &&
  !NEEDS_CARE.some((each) => part.includes(each));

export const power = feature(OnOffStatus, ({ property }, part) => {
  const write = async (isOn: boolean) =>
    isOn ? part.get(OnControl)?.method("SwitchOn")() : part.get(OffControl)?.method("SwitchOff")();
  const value = { ...property("IsOn"), writable: hasPlainSwitch(part), write };
  return [toggle("power", { label: "Power", role: "power", value })];
});

export const switchOn = feature(OnControl, ({ method }, part) => [
  !hasPlainSwitch(part) &&
    button("switchOn", {
      label: "Switch on",
      role: "switchOn",
      question: `Switch on ${part.name}?`,
      press: method("SwitchOn"),
    }),
]);

export const switchOff = feature(OffControl, ({ method }, part) => [
  !hasPlainSwitch(part) &&
    button("switchOff", { label: "Switch off", role: "switchOff", press: method("SwitchOff") }),
]);

export const powerUse = feature(SmartSpaces.CurrentPower, ({ property }) => [
  number("powerUse", {
    label: "Power use",
    role: "powerUse",
    value: decimal(property("CurrentPower")),
    unit: "W",
  }),
]);

export const energyUse = feature(SmartSpaces.EnergyUsage, ({ property, method }, part) => [
  number("energyUse", {
    label: "Energy used",
    role: "energyUse",
    value: decimal(property("CumulativeEnergy")),
    unit: "kWh",
  }),
  button("resetEnergyUse", {
    label: "Reset the meter",
    question: `Set the energy meter of ${part.name} back to 0?`,
    press: method("ResetCumulativeEnergy"),
  }),
]);

export const eco = feature(SmartSpaces.ResourceSaving, ({ property }) => [
  toggle("eco", { label: "Eco mode", value: property("ResourceSavingMode") }),
]);

export const battery = feature(SmartSpaces.BatteryStatus, ({ property }) => [
  number("battery", { label: "Battery", role: "battery", ...percentage(property("CurrentValue")) }),
  toggle("charging", { label: "Charging", value: property("IsCharging"), states: { on: "Yes", off: "No" } }),
]);
