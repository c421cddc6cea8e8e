import type { CardReading, Entity, NumberEntity } from "../../core/api/types.ts";
import { undirected } from "../ui/words.ts";

const figure = (value: number): string => value.toLocaleString("en", { maximumFractionDigits: 2 });

function valueOf(reading: CardReading): string {
  switch (reading.type) {
    case "switch":
      return reading.value ? "On" : "Off";
    case "number":
      return figure(reading.value ?? 0);
    case "choice":
    case "text":
      return String(reading.value ?? "");
  }
}

/** A choice's label speaks for itself, and gets no unit. */
export function readingInWords(reading: CardReading): string {
  const chosen = reading.type === "choice" && reading.options.find(({ value }) => value === reading.value);
  if (chosen && chosen.label) return undirected(chosen.label);
  const unit = reading.type === "switch" ? undefined : reading.unit;
  return undirected([valueOf(reading), unit].filter(Boolean).join(" "));
}

/** Speakers count their volume in steps of their own. */
export function percentOf({ min = 0, max = 100 }: NumberEntity, value: number): number {
  return max > min ? Math.round((100 * (value - min)) / (max - min)) : 0;
}

export function controlOf<Type extends Entity["type"]>(
  controls: readonly Entity[] | undefined,
  key: string,
  type: Type,
): Extract<Entity, { type: Type }> | undefined {
  return controls?.find(
    (each): each is Extract<Entity, { type: Type }> => each.key === key && each.type === type,
  );
}
