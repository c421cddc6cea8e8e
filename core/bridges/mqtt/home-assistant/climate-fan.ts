// The fan of a climate entity: its speeds if it has a few, or else its own modes.
import type { ChoiceEntity, Entity, EntityValues, NumberEntity, SwitchEntity } from "../../../api/types.ts";
import { valueOf } from "./component.ts";
import type { Part } from "./parts.ts";

/** A fan with more speeds is better set by a slider. */
const MAX_SPEEDS = 10;

export interface Fan {
  /** What each of its modes sets. */
  readonly modes: ReadonlyMap<string, EntityValues>;
  readonly current: string | null;
  readonly covers: readonly (Entity | undefined)[];
}

export function fanOf(part: Part): Fan | undefined {
  const speed = part.findWritable("fanSpeed", "number");
  if (speed?.min === 1 && speed.step === 1 && (speed.max ?? Infinity) <= MAX_SPEEDS) {
    return bySpeed(speed, part.findWritable("fanAuto", "switch"));
  }
  const mode = part.findWritable("fanMode", "choice");
  return mode?.options.length ? byMode(mode) : undefined;
}

function bySpeed(speed: NumberEntity, auto: SwitchEntity | undefined): Fan {
  const modes = new Map<string, EntityValues>(auto && [["auto", { [auto.key]: true }]]);
  for (let level = 1; level <= (speed.max ?? 0); level++) {
    modes.set(String(level), { ...(auto && { [auto.key]: false }), [speed.key]: level });
  }
  const current = valueOf(auto) ? "auto" : String(valueOf(speed));
  return { modes, current: modes.has(current) ? current : null, covers: [speed, auto] };
}

function byMode(mode: ChoiceEntity): Fan {
  const modes = new Map(mode.options.map(({ value }) => [String(value), { [mode.key]: value }]));
  const current = String(valueOf(mode));
  return { modes, current: modes.has(current) ? current : null, covers: [mode] };
}
