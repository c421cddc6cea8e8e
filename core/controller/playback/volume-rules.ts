import { JoyneryError } from "../../base/errors.ts";
import { clamp } from "../../base/numbers.ts";
import type { RangedVolume } from "./volume-balance.ts";

export interface VolumeState extends RangedVolume {
  /** Undefined if the speaker cannot be muted. */
  readonly mute?: boolean;
  /** False while the speaker has its volume fixed. */
  readonly enabled: boolean;
}

/** Amounts are in the speaker's own units. */
export interface VolumeChange {
  readonly volume?: number;
  /** Moves the volume up or down, at least one step and no further than the end of its range. */
  readonly by?: number;
  readonly mute?: boolean;
}

/** Throws if the speaker of this name cannot take the change. */
export function checkChange(
  name: string,
  state: VolumeState,
  change: VolumeChange,
  { isInGroup = false } = {},
): void {
  const { min, max } = state;
  const volume = volumeAfter(state, change);
  if (volume !== undefined && (volume < min || volume > max)) {
    throw new JoyneryError("invalid-value", `The volume of ${name} goes from ${min} to ${max}.`);
  }
  if (change.mute !== undefined && state.mute === undefined) {
    throw new JoyneryError("unsupported", `${name} cannot be muted. Set its volume to ${min} instead.`);
  }
  // A speaker by itself is left to answer, but in a group its refusal would come after the others had changed.
  if (isInGroup && volume !== undefined && !state.enabled) {
    throw new JoyneryError("unsupported", `The volume of ${name} is fixed. Change the others one by one.`);
  }
}

/** The volume to send, if there is one. */
export function volumeAfter(state: RangedVolume, { volume, by }: VolumeChange): number | undefined {
  if (by === undefined) return volume;
  const steps = Math.sign(by) * Math.ceil(Math.abs(by) / state.step);
  const moved = clamp(state.volume + steps * state.step, state.min, state.max);
  return moved === state.volume ? undefined : moved;
}
