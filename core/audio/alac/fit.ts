import type { Predictor } from "./predictor.ts";

/** Apple's decoder has fast paths for orders 4 and 8 only. */
const ORDER = 8;
const FINEST_SHIFT = 12;
/** Half of an int16, which leaves the coefficients room to adapt. */
const LARGEST_COEFFICIENT = 0x4000;

/** Autocorrelates the differences between samples, under a parabolic window. */
function autocorrelate(samples: Int32Array, windowed: Float64Array): number[] {
  const count = samples.length - 1;
  const step = 2 / (count + 1);
  for (let at = 0; at < count; at++) {
    const place = (at + 1) * step - 1;
    windowed[at] = ((samples[at + 1] ?? 0) - (samples[at] ?? 0)) * (1 - place * place);
  }
  const sums = [];
  for (let lag = 0; lag <= ORDER; lag++) {
    let sum = 0;
    for (let at = lag; at < count; at++) sum += (windowed[at] ?? 0) * (windowed[at - lag] ?? 0);
    sums.push(sum);
  }
  return sums;
}

/** The Levinson-Durbin recursion. It stops early if nothing is left to predict. */
function solve(correlation: readonly number[]): number[] {
  let weights: number[] = [];
  let error = correlation[0] ?? 0;
  for (let order = 0; order < ORDER && error > 0; order++) {
    const explained = weights.reduce((sum, weight, tap) => sum + weight * (correlation[order - tap] ?? 0), 0);
    const reflection = ((correlation[order + 1] ?? 0) - explained) / error;
    weights = weights.map((weight, tap, all) => weight - reflection * (all[order - 1 - tap] ?? 0));
    weights.push(reflection);
    error *= 1 - reflection * reflection;
  }
  return weights;
}

/**
 * The predictor to start a packet with. ALAC's ignores any constant offset, so it is the same as one that
 * predicts each difference from earlier differences, and that is the one to fit.
 */
export function fitPredictor(samples: Int32Array, scratch: Float64Array): Predictor {
  const weights = solve(autocorrelate(samples, scratch));
  const exact = Array.from({ length: ORDER }, (_, tap) => (weights[tap] ?? 0) - (weights[tap - 1] ?? -1));
  const largest = Math.max(...exact.map(Math.abs));
  let shift = FINEST_SHIFT;
  while (shift > 1 && largest * 2 ** shift > LARGEST_COEFFICIENT) shift--;
  // Carrying each rounding error on keeps the response to low tones.
  let carried = 0;
  const coefficients = Int16Array.from(exact, (coefficient) => {
    const wanted = coefficient * 2 ** shift + carried;
    carried = wanted - Math.round(wanted);
    return Math.round(wanted);
  });
  return { coefficients, shift };
}
