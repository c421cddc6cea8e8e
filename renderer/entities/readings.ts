// An entity's value in words.
import type { CardReading, Entity, NumberEntity } from "../../core/api/types.ts";
import { lengthInWords, undirected } from "../ui/words.ts";

const SECONDS_IN_MINUTE = 60;

const figure = (value: number): string => value.toLocaleString("en", { maximumFractionDigits: 2 });

export const isReading = (entity: Entity): entity is CardReading =>
  ["switch", "number", "choice", "text"].includes(entity.type);

/** Nobody wants to read "5,400 s". */
export const isLongTime = ({ unit, value }: NumberEntity): boolean =>
  unit === "s" && value !== null && value >= SECONDS_IN_MINUTE;

/** A choice's label speaks for itself, and gets no unit. */
export function readingInWords(reading: CardReading): string {
  if (reading.value === null) return "Unknown";
  switch (reading.type) {
    case "switch": {
      const { on, off } = reading.states ?? { on: "On", off: "Off" };
      return reading.value ? on : off;
    }
    case "number":
      return isLongTime(reading)
        ? lengthInWords(reading.value * 1000)
        : withUnit(figure(reading.value), reading);
    case "choice": {
      const label = reading.options.find(({ value }) => value === reading.value)?.label;
      return label ? undirected(label) : withUnit(String(reading.value), reading);
    }
    case "text":
      return withUnit(reading.value, reading);
  }
}

const withUnit = (value: string, { unit }: { unit?: string }): string =>
  undirected([value, unit].filter(Boolean).join(" "));

/** One that merely cannot be changed, as while an appliance's remote control is off, is still followed. */
export const isStale = ({ problem, writable }: Entity): boolean =>
  problem !== undefined && !(writable && problem.code === "unsupported");
