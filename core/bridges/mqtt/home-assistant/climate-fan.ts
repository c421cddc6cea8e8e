// The fan of a climate entity: its speeds if it has a few, or else its own modes.
import type { ChoiceEntity, Entity, EntityValues, NumberEntity, SwitchEntity } from "../../../api/types.ts";
import { byLabel } from "./choice.ts";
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
  if (speed?.min === 1 && speed.step === 1 && speed.max && speed.max > 1 && speed.max <= MAX_SPEEDS) {
    return bySpeed(speed, part.findWritable("fanAuto", "switch"));
  }
  const choice = part.findWritable("fanSpeed", "choice") ?? part.findWritable("fanMode", "choice");
  return choice?.options.length ? byChoice(choice) : undefined;
}

function bySpeed(speed: NumberEntity, auto: SwitchEntity | undefined): Fan {
  const modes = new Map<string, EntityValues>(auto && [["auto", { [auto.key]: true }]]);
  for (let level = 1; level <= (speed.max ?? 0); level++) {
    modes.set(String(level), { ...(auto && { [auto.key]: false }), [speed.key]: level });
  }
  const current = valueOf(auto) ? "auto" : String(valueOf(speed));
  return { modes, current: modes.has(current) ? current : null, covers: [speed, auto] };
}

function byChoice(choice: ChoiceEntity): Fan {
  const values = [...byLabel(choice.options)];
  const modes = new Map(values.map(([label, value]) => [label, { [choice.key]: value }]));
  const current = values.find(([, value]) => value === valueOf(choice))?.[0];
  return { modes, current: current ?? null, covers: [choice] };
}
