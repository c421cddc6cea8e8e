// What a standard appliance, or one part of it, is doing: a few words for its card, and for the top of its page.
import type { ApplianceKind, CardReading, Entity, EntityRole } from "../../core/api/types.ts";
import { isReading, isStale, readingInWords } from "../entities/readings.ts";
import { dotted } from "../ui/words.ts";

export type Tone = "idle" | "active" | "heating" | "cooling" | "secure" | "caution" | "alarm";

export interface Glance {
  readonly look: "cycle" | "thermostat" | "lock" | "sensor" | "meter" | "power";
  readonly headline: string;
  /** Empty if the headline says it all. */
  readonly detail: string;
  readonly tone: Tone;
  /** The words are the last that were known. */
  readonly isOld: boolean;
  /** A compartment's door stands open. */
  readonly isOpen?: boolean;
  /** The entities that those words tell, the most important first. */
  readonly told: readonly CardReading[];
}

type Find = (role: EntityRole) => CardReading | undefined;
type Draft = Omit<Glance, "detail" | "isOld" | "told"> & {
  readonly details?: readonly (string | false | undefined)[];
  readonly told: readonly (CardReading | undefined)[];
};

const DANGERS: readonly (ApplianceKind | undefined)[] = ["smoke-detector", "water-sensor"];
const RUNNING_STATES: readonly unknown[] = ["working", "paused"];

const words = (reading: CardReading | undefined): string | undefined =>
  reading && reading.value !== null ? readingInWords(reading) : undefined;

function cycle(find: Find): Draft | undefined {
  const state = find("cycleState");
  if (!state) return undefined;
  const phase = find("cyclePhase");
  const phaseWords = phase?.value !== "none" && words(phase);
  const left = find("timeLeft");
  const isWorking = state.value === "working";
  const isRunning = RUNNING_STATES.includes(state.value);
  const timeLeft = isRunning && Boolean(left?.value) && `${words(left)} left`;
  const isOff = find("power")?.value === false && !isRunning;
  const stateWords = isOff ? "Off" : readingInWords(state);
  return {
    look: "cycle",
    headline: (isWorking && phaseWords) || stateWords,
    details: [isRunning && !isWorking && phaseWords, timeLeft],
    tone: isWorking ? "active" : "idle",
    told: [state, phase, left],
  };
}

function thermostat(find: Find): Draft | undefined {
  const target = find("targetTemperature");
  if (!target) return undefined;
  const current = find("currentTemperature");
  const state = find("climateState");
  const isOff = find("power")?.value === false || find("climateMode")?.value === "off";
  const isOpen = find("closed")?.value === false;
  const aim = current ? `Set to ${readingInWords(target)}` : "Target";
  const climateTone = state?.value === "heating" || state?.value === "cooling" ? state.value : "idle";
  const tone = isOff ? "idle" : climateTone;
  return {
    look: "thermostat",
    headline: readingInWords(current ?? target),
    details: isOff ? [isOpen && "Open", "Off"] : [isOpen && "Open", words(state), aim],
    tone: isOpen ? "caution" : tone,
    isOpen,
    told: [current, target, state],
  };
}

function lock(find: Find): Draft | undefined {
  const locked = find("locked");
  if (!locked) return undefined;
  const closed = find("closed");
  const tone = locked.value ? "secure" : "caution";
  return {
    look: "lock",
    headline: readingInWords(locked),
    details: [words(closed)],
    tone,
    told: [locked, closed],
  };
}

function trigger(find: Find): Draft | undefined {
  const triggered = find("triggered");
  if (!triggered) return undefined;
  const triggeredTone = DANGERS.includes(triggered.appliance) ? "alarm" : "active";
  const tone = triggered.value ? triggeredTone : "idle";
  return { look: "sensor", headline: readingInWords(triggered), tone, told: [triggered] };
}

function meter(find: Find): Draft | undefined {
  const use = find("powerUse");
  if (!use) return undefined;
  const power = find("power");
  const energy = find("energyUse");
  const used = words(energy);
  return {
    look: "meter",
    headline: readingInWords(use),
    details: [words(power), used && `${used} used`],
    tone: (power ?? use).value ? "active" : "idle",
    told: [use, power, energy],
  };
}

function contact(find: Find): Draft | undefined {
  const closed = find("closed");
  if (!closed) return undefined;
  const tone = closed.value ? "idle" : "caution";
  return { look: "sensor", headline: readingInWords(closed), tone, told: [closed] };
}

function power(find: Find): Draft | undefined {
  const isOn = find("power");
  return (
    isOn && {
      look: "power",
      headline: readingInWords(isOn),
      tone: isOn.value ? "active" : "idle",
      told: [isOn],
    }
  );
}

function climate(find: Find): Draft | undefined {
  const reading = find("currentTemperature") ?? find("currentHumidity");
  if (!reading) return undefined;
  return {
    look: "sensor",
    headline: readingInWords(reading),
    details: [reading.label],
    tone: "idle",
    told: [reading],
  };
}

/** The first that fits decides. So a washer with a locked door is a washer, and a smoke alarm is no thermometer. */
const LOOKS = [cycle, thermostat, lock, trigger, meter, contact, power, climate];

/** Undefined if none of the entities has a role that says what the part is. */
export function glanceOf(entities: readonly Entity[]): Glance | undefined {
  const readings = entities.filter(isReading);
  const find: Find = (role) => readings.find((each) => each.role === role);
  const draft = LOOKS.map((look) => look(find)).find(Boolean);
  if (!draft) return undefined;
  const { details = [], ...rest } = draft;
  const told = draft.told.filter((each) => each !== undefined);
  // A value that is unknown or out of date must not look reassuring, nor alarming.
  // While a device is read again, its card keeps the last values, as unavailable ones.
  const isOld = told.some(isStale) || told.every(({ available, problem }) => !available && !problem);
  const tone = isOld || told[0]?.value === null ? "idle" : draft.tone;
  return { ...rest, detail: dotted(...details), tone, isOld, told };
}
