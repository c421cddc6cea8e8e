// The quality of the air, and what an appliance uses up.
import { SmartSpaces } from "../../../services/appliance/interfaces/index.ts";
import {
  codeOf,
  CONTAMINANTS,
  NOT_SUPPORTED,
  WATER_SUPPLIES,
  type Words,
} from "../../../services/appliance/interfaces/values.ts";
import { number, text, type Source } from "../../controls.ts";
import { feature } from "../feature.ts";
import { converted, decimal, enumerated, level, percentage } from "../helpers.ts";

const MICROGRAMS = "µg/m³";
const NO_ESTIMATE = 0xffff;

const MEASURES: Readonly<Record<string, { label: string; unit?: string }>> = {
  formaldehyde: { label: "Formaldehyde", unit: MICROGRAMS },
  co2: { label: "Carbon dioxide", unit: "ppm" },
  co: { label: "Carbon monoxide", unit: "ppm" },
  pm25: { label: "PM2.5", unit: MICROGRAMS },
  pm10: { label: "PM10", unit: MICROGRAMS },
  voc: { label: "Volatile organic compounds", unit: MICROGRAMS },
  smoke: { label: "Smoke" },
  odor: { label: "Odour" },
  pollution: { label: "Air pollution" },
};

function measureOf({ value = NaN }: Source<number>) {
  const key = (CONTAMINANTS as Words)[value] ?? "pollution";
  return { key, label: key, ...MEASURES[key] };
}

export const airQuality = feature(SmartSpaces.CurrentAirQuality, ({ property }) => {
  const { key, label, unit } = measureOf(property("ContaminantType"));
  return [number(key, { label, unit, value: decimal(property("CurrentValue")) })];
});

export const airQualityLevel = feature(SmartSpaces.CurrentAirQualityLevel, ({ property }) => {
  const { key, label } = measureOf(property("ContaminantType"));
  return [
    level(`${key}Level`, {
      label: `${label} level`,
      description: "The cleanest air is 0.",
      value: property("CurrentLevel"),
      max: property("MaxLevel"),
    }),
  ];
});

/** Only a tank has a level. */
export const water = feature(SmartSpaces.WaterLevel, ({ property }) => {
  const supply = property("SupplySource");
  if (supply.value === NOT_SUPPORTED) return [];
  return [
    supply.value === codeOf(WATER_SUPPLIES, "pipe")
      ? enumerated("waterSupply", { label: "Water supply", value: supply, words: WATER_SUPPLIES })
      : level("waterLevel", {
          label: "Water level",
          value: property("CurrentLevel"),
          max: property("MaxLevel"),
        }),
  ];
});

export const filter = feature(SmartSpaces.FilterStatus, ({ property }) => {
  const life = percentage(property("LifeRemaining"));
  const days = property("ExpectedLifeInDays").value ?? NO_ESTIMATE;
  const daysLeft = converted(life.value, (percent) => Math.round((days * percent) / 100));
  const facts = (["Manufacturer", "PartNumber", "Url"] as const).map((name) => property(name).value);
  const product = facts.filter(Boolean).join(", ");
  const description = filterAdvice(property("IsCleanable").value, property("OrderPercentage").value);
  return [
    number("filterLife", { label: "Filter life", description, ...life }),
    days !== NO_ESTIMATE &&
      number("filterDays", { label: "Filter lasts for", value: daysLeft, unit: "days" }),
    product !== "" && text("filterType", { label: "Filter type", value: { value: product } }),
  ];
});

function filterAdvice(isCleanable = false, orderAt = 0): string {
  if (isCleanable) return "Clean the filter at 0%.";
  return orderAt > 0 && orderAt <= 100 ? `Order a new filter at ${orderAt}%.` : "Replace the filter at 0%.";
}
