import { clamp } from "../../base/numbers.ts";

export interface RangedVolume {
  readonly volume: number;
  readonly min: number;
  readonly max: number;
  readonly step: number;
}

const shareOf = ({ volume, min, max }: RangedVolume): number => (volume - min) / (max - min || 1);

/** The whole percentage at which a slider stands for these volumes. It is at an end only if they all are. */
export function percentOf(balance: readonly RangedVolume[]): number {
  const mean = (100 * balance.reduce((sum, each) => sum + shareOf(each), 0)) / balance.length;
  return mean === 0 || mean === 100 ? mean : clamp(Math.round(mean), 1, 99);
}

/**
 * Each speaker's volume when one slider for all is at `percent`. From the balance that the person set, all move
 * the same part of their way to the top or the bottom. So the same place always gives the same volumes.
 */
export function volumesAt(balance: readonly RangedVolume[], percent: number): number[] {
  const start = percentOf(balance);
  const isUp = percent > start;
  const part = Math.abs(percent - start) / ((isUp ? 100 - start : start) || 1);
  // A coarse speaker with a slider of its own follows even one press of a key.
  const round = balance.length === 1 ? (steps: number) => Math.ceil(steps - 1e-9) : Math.round;
  return balance.map((speaker) => {
    const { volume, min, max, step } = speaker;
    const end = isUp ? max : min;
    if (part === 1) return end;
    const steps = round((part * Math.abs(end - volume)) / step);
    return clamp(volume + (isUp ? steps : -steps) * step, min, max);
  });
}
