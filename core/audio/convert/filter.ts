const ATTENUATION_DB = 104;
const KAISER_BETA = 0.1102 * (ATTENUATION_DB - 8.7);
const WINDOW_STEPS = 512;
const AUDIBLE_HZ = 20_000;
/** The share of the lower Nyquist frequency up to which the response is flat. */
const FLAT_SHARE = 0.91;
/** Per frame of the lower rate. Interpolating between so many is wrong by less than -108 dB. */
const INTERPOLATED_PHASES = 512;
/** A row for every position is twice as fast to use. 11,025 to 48,000 Hz needs this many. */
const MAX_EXACT_PHASES = 640;
const MAX_CACHED = 8;

/** A Kaiser-windowed sinc, in at most about 900 kB. */
export interface Filter {
  /** A multiple of 4. */
  readonly taps: number;
  readonly phases: number;
  /** `phases + 1` rows of `taps`. Row `p` gives the signal `p / phases` of a frame after tap `taps / 2 - 1`. */
  readonly table: Float64Array;
}

/** From the middle to the edge. Working it out for every tap would hold up the event loop. */
const WINDOW = Float64Array.from(
  { length: WINDOW_STEPS + 1 },
  (_, step) => besselI0(KAISER_BETA * Math.sqrt(1 - (step / WINDOW_STEPS) ** 2)) / besselI0(KAISER_BETA),
);

const cache = new Map<string, Filter>();

export function filterFor(fromRate: number, toRate: number): Filter {
  const key = `${fromRate} ${toRate}`;
  const filter = cache.get(key) ?? design(fromRate, toRate);
  if (!cache.has(key) && cache.size === MAX_CACHED) cache.clear();
  cache.set(key, filter);
  return filter;
}

const greatestDivisor = (a: number, b: number): number => (b === 0 ? a : greatestDivisor(b, a % b));

function design(fromRate: number, toRate: number): Filter {
  const lowerRate = Math.min(fromRate, toRate);
  const stopHz = lowerRate / 2;
  const flatHz = Math.min(AUDIBLE_HZ, FLAT_SHARE * stopHz);
  // Kaiser's estimate of the length, which falls short for a brief filter.
  const length = ((ATTENUATION_DB - 7.95) * fromRate) / (14.36 * (stopHz - flatHz));
  const taps = 4 * Math.ceil(length / 4 + 1);

  const exactPhases = toRate / greatestDivisor(fromRate, toRate);
  const share = lowerRate / fromRate;
  const phases =
    exactPhases <= MAX_EXACT_PHASES * share ? exactPhases : Math.ceil(INTERPOLATED_PHASES * share);

  return { taps, phases, table: windowedSinc(taps, phases, (flatHz + stopHz) / fromRate) };
}

function windowedSinc(taps: number, phases: number, bandwidth: number): Float64Array {
  const half = taps / 2;
  const table = new Float64Array((phases + 1) * taps);
  // The later rows mirror the earlier ones.
  for (let row = 0; row <= phases / 2; row++) {
    fillRow(table.subarray(row * taps, (row + 1) * taps), 1 - half - row / phases, bandwidth);
    table.copyWithin((phases - row) * taps, row * taps, (row + 1) * taps);
    table.subarray((phases - row) * taps, (phases - row + 1) * taps).reverse();
  }
  return table;
}

function fillRow(row: Float64Array, firstDistance: number, bandwidth: number): void {
  for (let tap = 0; tap < row.length; tap++) {
    const distance = firstDistance + tap;
    const angle = Math.PI * bandwidth * distance;
    const place = (Math.abs(distance) * 2 * WINDOW_STEPS) / row.length;
    const step = Math.min(Math.floor(place), WINDOW_STEPS - 1);
    const nearer = WINDOW[step] ?? 0;
    const window = nearer + (place - step) * ((WINDOW[step + 1] ?? 0) - nearer);
    row[tap] = bandwidth * window * (angle === 0 ? 1 : Math.sin(angle) / angle);
  }
}

function besselI0(x: number): number {
  const quarterSquare = (x * x) / 4;
  let sum = 1;
  for (let k = 1, term = 1; term > sum * 1e-9; k++) {
    term *= quarterSquare / (k * k);
    sum += term;
  }
  return sum;
}
