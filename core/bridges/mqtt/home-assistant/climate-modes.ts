// Home Assistant has one mode, of which "off" is one. An appliance may have a power switch, a mode, or both.
import type { ChoiceEntity, EntityValue, EntityValues, SwitchEntity } from "../../../api/types.ts";
import { own } from "../../../base/collections.ts";
import { JoyneryError } from "../../../base/errors.ts";
import { valueOf } from "./component.ts";

const OFF = "off";
/** What an appliance without modes is in while it is on. */
const AUTO = "auto";
const MODES = [OFF, AUTO, "heat", "cool", "dry", "fan_only"];
const NEAREST_MODES = { "auxiliary-heat": "heat", "continuous-dry": "dry", fan: "fan_only" };

const modeOf = (value: EntityValue | null): string | undefined =>
  MODES.find((mode) => mode === value) ?? own(NEAREST_MODES, String(value));

export const isModeWord = (value: EntityValue): boolean => modeOf(value) !== undefined;

export class ClimateModes {
  /** In Home Assistant's words. */
  readonly all: readonly string[];

  constructor(
    private readonly power: SwitchEntity | undefined,
    private readonly mode: ChoiceEntity | undefined,
  ) {
    const offered = mode ? mode.options.map(({ value }) => modeOf(value)) : [AUTO];
    this.all = MODES.filter((each) => offered.includes(each) || (each === OFF && power));
  }

  /** Whether each of the appliance's own modes can be chosen from `all`. */
  get isComplete(): boolean {
    const modes = this.mode?.options.map(({ value }) => modeOf(value)) ?? [];
    return !modes.includes(undefined) && new Set(modes).size === modes.length;
  }

  get current(): string | null {
    const isOn = this.power ? valueOf(this.power) : true;
    if (isOn === null) return null;
    if (!isOn) return OFF;
    const current = this.mode ? modeOf(valueOf(this.mode)) : AUTO;
    return this.all.find((each) => each === current) ?? null;
  }

  choose(wanted: string): EntityValues {
    const { power, mode } = this;
    if (!this.all.includes(wanted)) {
      throw new JoyneryError("invalid-value", `The mode is one of ${this.all.join(", ")}.`);
    }
    const fitting = mode?.options.filter(({ value }) => modeOf(value) === wanted) ?? [];
    const option = fitting.find(({ value }) => value === wanted) ?? fitting[0];
    if (wanted === OFF && power && (power.writable || !option)) return { [power.key]: false };
    const isSet = !mode?.writable && mode?.value === option?.value;
    return {
      ...(wanted !== OFF && this.#switchOn()),
      ...(mode && option && !isSet && { [mode.key]: option.value }),
    };
  }

  /** On keeps the mode that the appliance had, if it had one. */
  switch(payload: string): EntityValues {
    if (payload === "OFF") return this.choose(OFF);
    if (payload !== "ON") throw new JoyneryError("invalid-value", "The power is ON or OFF.");
    const { power, mode } = this;
    if (mode?.value === OFF) return this.choose(this.all.find((each) => each !== OFF) ?? AUTO);
    // Without a switch, the mode is sent again, as an "off" may be on its way.
    return !power && mode?.writable && mode.value !== null ? { [mode.key]: mode.value } : this.#switchOn();
  }

  #switchOn(): EntityValues {
    const { power } = this;
    // The value that is known may be a moment old, so a switch that can be set always is.
    return power && (power.writable || !power.value) ? { [power.key]: true } : {};
  }
}
