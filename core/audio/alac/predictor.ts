/** A linear predictor, newest sample first. Both sides nudge its coefficients after every sample. */
export interface Predictor {
  readonly coefficients: Int16Array;
  /** The coefficients' fraction bits. */
  readonly shift: number;
}

/** This order stands for plain differences, whatever the coefficients. */
const DIFFERENCES_ONLY = 31;

const wrap = (value: number, bits: number) => (value << (32 - bits)) >> (32 - bits);

/** Samples count relative to the one just before those that the coefficients cover. */
function predict(samples: Int32Array, at: number, coefficients: Int16Array, shift: number): number {
  const order = coefficients.length;
  const base = samples[at - order - 1] ?? 0;
  let sum = (1 << shift) >> 1;
  for (let tap = 0; tap < order; tap++) {
    sum = (sum + Math.imul(coefficients[tap] ?? 0, (samples[at - 1 - tap] ?? 0) - base)) | 0;
  }
  return base + (sum >> shift);
}

/** Steps each coefficient against the error, oldest first, until the steps account for it. */
function adapt(
  samples: Int32Array,
  at: number,
  coefficients: Int16Array,
  shift: number,
  error: number,
): void {
  const order = coefficients.length;
  const base = samples[at - order - 1] ?? 0;
  const direction = (error >> 31) | 1;
  for (let tap = order - 1; tap >= 0 && Math.imul(error, direction) > 0; tap--) {
    const offset = (samples[at - 1 - tap] ?? 0) - base;
    const step = Math.imul((offset >> 31) | (-offset >>> 31), direction);
    coefficients[tap] = (coefficients[tap] ?? 0) + step;
    error -= Math.imul(order - tap, Math.imul(step, offset) >> shift);
  }
}

/** Turns samples into residuals, for orders 1 to 30. It adapts the predictor as it goes. */
export function toResiduals(
  samples: Int32Array,
  residuals: Int32Array,
  predictor: Predictor,
  bits: number,
): void {
  const { coefficients, shift } = predictor;
  const warmUp = Math.min(coefficients.length + 1, samples.length);
  residuals[0] = samples[0] ?? 0;
  for (let at = 1; at < warmUp; at++) residuals[at] = wrap((samples[at] ?? 0) - (samples[at - 1] ?? 0), bits);
  for (let at = warmUp; at < samples.length; at++) {
    const residual = wrap((samples[at] ?? 0) - predict(samples, at, coefficients, shift), bits);
    residuals[at] = residual;
    adapt(samples, at, coefficients, shift, residual);
  }
}

/** Turns the first `count` differences into samples, in place. */
export function accumulate(values: Int32Array, count: number, bits: number): void {
  for (let at = 1; at < count; at++) values[at] = wrap((values[at] ?? 0) + (values[at - 1] ?? 0), bits);
}

/** Turns residuals into samples, in place. Changes the predictor. */
export function toSamples(values: Int32Array, { coefficients, shift }: Predictor, bits: number): void {
  const order = coefficients.length;
  if (order === 0) return;
  const warmUp = order === DIFFERENCES_ONLY ? values.length : Math.min(order + 1, values.length);
  accumulate(values, warmUp, bits);
  for (let at = warmUp; at < values.length; at++) {
    const residual = values[at] ?? 0;
    values[at] = wrap(residual + predict(values, at, coefficients, shift), bits);
    adapt(values, at, coefficients, shift, residual);
  }
}
