// Home Assistant refuses a device class with a unit that it does not list for it, and a profile may give any unit.
import type { NumberEntity } from "../../../api/types.ts";
import { own } from "../../../base/collections.ts";
import { meaningOf } from "./parts.ts";

interface Measure {
  readonly deviceClass: string;
  readonly units: readonly string[];
  /** Those that `meaningOf` gives. */
  readonly meanings: readonly string[];
}

const MICROGRAMS = ["µg/m³"];

const MEASURES: readonly Measure[] = [
  {
    deviceClass: "temperature",
    units: ["°C", "°F", "K"],
    meanings: ["currentTemperature", "targetTemperature"],
  },
  { deviceClass: "humidity", units: ["%"], meanings: ["currentHumidity", "targetHumidity"] },
  { deviceClass: "battery", units: ["%"], meanings: ["battery"] },
  { deviceClass: "power", units: ["W", "kW"], meanings: ["powerUse"] },
  { deviceClass: "energy", units: ["Wh", "kWh", "MWh"], meanings: ["energyUse"] },
  { deviceClass: "duration", units: ["ms", "s", "min", "h", "d"], meanings: ["timeLeft"] },
  { deviceClass: "voltage", units: ["mV", "V"], meanings: [] },
  { deviceClass: "current", units: ["mA", "A"], meanings: [] },
  { deviceClass: "illuminance", units: ["lx"], meanings: [] },
  { deviceClass: "carbon_dioxide", units: ["ppm"], meanings: ["co2"] },
  { deviceClass: "carbon_monoxide", units: ["ppm"], meanings: ["co"] },
  { deviceClass: "pm25", units: MICROGRAMS, meanings: ["pm25"] },
  { deviceClass: "pm10", units: MICROGRAMS, meanings: ["pm10"] },
  { deviceClass: "volatile_organic_compounds", units: MICROGRAMS, meanings: ["voc"] },
];

/** These do not say by themselves what is measured. Kelvins may be a lamp's colour. */
const AMBIGUOUS = ["%", "K", "ppm", ...MICROGRAMS];
const SPELLINGS = { days: "d", lux: "lx" };

export function measureOf(entity: NumberEntity) {
  const unit = own(SPELLINGS, entity.unit) ?? entity.unit ?? "";
  const meaning = meaningOf(entity) ?? "";
  // Home Assistant would convert a setting such as "2 °C warmer" as if it were a temperature.
  const goesByUnit = !entity.writable && !AMBIGUOUS.includes(unit);
  const measure = MEASURES.find(
    ({ units, meanings }) => units.includes(unit) && (goesByUnit || meanings.includes(meaning)),
  );
  return { device_class: measure?.deviceClass, unit_of_measurement: unit || undefined };
}

/** Says which statistics Home Assistant keeps. Of other energies it is not known whether they only rise. */
export function stateClassOf(entity: NumberEntity, deviceClass: string | undefined): string | undefined {
  if (deviceClass === "energy") return entity.role === "energyUse" ? "total_increasing" : undefined;
  return deviceClass === "duration" ? undefined : "measurement";
}
