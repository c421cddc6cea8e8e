// What a standard appliance's card says.
import type { CardReading } from "../../core/api/types.ts";
import { glanceOf, type Glance, type Tone } from "../appliance/glance.ts";
import { readingInWords } from "../entities/readings.ts";
import { runsOf } from "../entities/runs.ts";
import { undirected, widgetTitle } from "../ui/words.ts";

const MAX_FIGURES = 3;
/** Of a device's parts, the first with one of these colours the card. */
const PRESSING_TONES: readonly Tone[] = ["alarm", "caution"];

/** A titled value at the foot of a card. */
export interface Figure {
  readonly key: string;
  readonly title: string;
  readonly words: string;
  readonly isAvailable: boolean;
}

export interface ApplianceSummary {
  /** Of the appliance as a whole. One that is made of parts has a figure for each instead. */
  readonly glance?: Glance;
  readonly tone: Tone;
  readonly figures: readonly Figure[];
}

export const figureOf = (reading: CardReading): Figure => ({
  key: reading.key,
  title: widgetTitle({ label: reading.label, name: reading.key }),
  words: readingInWords(reading),
  isAvailable: reading.available,
});

/** Undefined if no reading says what the appliance is doing. */
export function summarizeAppliance(readings: readonly CardReading[]): ApplianceSummary | undefined {
  const standard = readings.filter(({ appliance, role }) => appliance && role);
  const pinned = readings.filter((reading) => !standard.includes(reading)).map(figureOf);
  const parts = runsOf(standard, ({ group }) => group).flatMap((run) => {
    const glance = glanceOf(run);
    return glance ? { name: run[0].group, glance } : [];
  });
  const [first] = parts;
  if (!first) return undefined;

  const whole = parts.length === 1 ? first : parts.find(({ name }) => name === undefined);
  const ofParts = parts
    .filter((part) => part !== whole)
    .map(({ name = "", glance }) => figureOfPart(name, glance));
  const pressing = parts.find(({ glance }) => PRESSING_TONES.includes(glance.tone));
  return {
    glance: whole?.glance,
    tone: (pressing ?? whole)?.glance.tone ?? "idle",
    figures: [...pinned, ...ofParts].slice(0, MAX_FIGURES),
  };
}

function figureOfPart(name: string, { headline, isOpen, isOld }: Glance): Figure {
  const words = isOpen ? `${headline} · Open` : headline;
  return { key: `part ${name}`, title: undirected(name), words, isAvailable: !isOld };
}
