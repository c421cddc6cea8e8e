// A number in the units that a profile gives it, and the way back. 3 tenths are 0.3, and not 0.30000000000000004.
import type { NumberEntity } from "../../drivers/entity.ts";
import { isOnStep } from "../../services/control-panel/values.ts";
import type { Refinement } from "./profile.ts";

/** A double holds this many digits exactly. */
const DIGITS = 15;

function decimalsOf(value: number): number {
  const [digits = "", exponent] = value.toExponential().split("e");
  return Math.max((digits.split(".")[1]?.length ?? 0) - Number(exponent), 0);
}

/** `value * factor + addend`, with no more decimals than those three can give. */
function linear(value: number, factor: number, addend: number): number {
  const decimals = Math.max(decimalsOf(value) + decimalsOf(factor), decimalsOf(addend));
  const result = Number((value * factor + addend).toFixed(Math.min(decimals, 100)));
  // Adding 0 turns -0 into 0.
  return (Number.isInteger(result) ? result : Number(result.toPrecision(DIGITS))) + 0;
}

/** The nearest of the steps from `start`, or the next one in the direction that `round` takes. */
function ontoStep(value: number, start: number, step: number, round = Math.round): number {
  const count = (value - start) / step;
  return linear(isOnStep(value, start, step) ? Math.round(count) : round(count), step, start);
}

export function scaled(raw: NumberEntity, refinement: Refinement): NumberEntity {
  const { scale = 1, offset = 0 } = refinement;
  const isScaled = scale !== 1 || offset !== 0;
  const show = (value: number): number => (isScaled ? linear(value, scale, offset) : value);
  const ends = [raw.min, raw.max].map((end) => (end === undefined ? undefined : show(end)));
  const [lowest = -Infinity, highest = Infinity] = scale < 0 ? ends.reverse() : ends;
  const ownStart = show(raw.min ?? 0);
  const ownStep = raw.step && linear(raw.step, Math.abs(scale), 0);

  let min = Math.max(lowest, refinement.min ?? -Infinity);
  const max = Math.min(highest, refinement.max ?? Infinity);
  if (ownStep && Number.isFinite(min)) min = ontoStep(min, ownStart, ownStep, Math.ceil);
  // Without a lowest value steps count from 0, which an offset may have moved off the device's.
  const keepsStep = ownStep && (Number.isFinite(min) || isOnStep(0, ownStart, ownStep));
  const hasRange = min <= max;
  const value = raw.value === null ? NaN : show(raw.value);
  return {
    ...raw,
    value: Number.isFinite(value) ? value : null,
    writable: raw.writable && hasRange,
    min: hasRange && Number.isFinite(min) ? min : undefined,
    max: hasRange && Number.isFinite(max) ? max : undefined,
    step: refinement.step ?? (keepsStep ? ownStep : undefined),
    scale: scale === 1 ? undefined : scale,
    offset: offset || undefined,
  };
}

/** The device's own number. One between its steps stays there, and is refused by the driver's check. */
export function unscaled(value: number, raw: NumberEntity, { scale = 1, offset = 0 }: Refinement): number {
  if (scale === 1 && offset === 0) return value;
  const { min = 0, step } = raw;
  const exact = linear(value, 1, -offset) / scale;
  if (step && isOnStep(exact, min, step)) return ontoStep(exact, min, step);
  return Number(exact.toPrecision(DIGITS));
}
