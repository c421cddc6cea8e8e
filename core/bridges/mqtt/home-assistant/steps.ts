// Home Assistant converts between °C and °F by itself, so what it sends seldom lies on a device's steps.
import type { EntityValues, NumberEntity } from "../../../api/types.ts";
import { JoyneryError } from "../../../base/errors.ts";

/** A value outside the range stays as it is, to be refused. */
export function nearestStep({ min, max = Infinity, step }: NumberEntity, value: number): number {
  if (!step || value < (min ?? -Infinity) || value > max) return value;
  const start = min ?? 0;
  const at = (count: number): number => Number((start + count * step).toPrecision(15));
  const count = Math.round((value - start) / step);
  // Rounding to 15 digits would change a very large one.
  if (Number.isInteger(value) && start + count * step === value) return value;
  return at(count) > max ? at(count - 1) : at(count);
}

export function readNumber(entity: NumberEntity, payload: string): EntityValues {
  const value = /^-?\d+(\.\d+)?(e[+-]?\d+)?$/.test(payload) ? Number(payload) : NaN;
  if (!Number.isFinite(value)) throw new JoyneryError("invalid-value", `${entity.key} takes a number.`);
  return { [entity.key]: nearestStep(entity, value) };
}
