// How a lamp's light looks on a screen.
import type { Light } from "./types.ts";

type Rgb = readonly number[];

/** Chosen to read as warm and cool beside a screen's own white, not measured. */
const WHITES: readonly (readonly [kelvin: number, color: Rgb])[] = [
  [1_000, [255, 140, 50]],
  [2_700, [255, 214, 150]],
  [4_000, [255, 238, 210]],
  [5_200, [246, 244, 240]],
  [6_500, [205, 226, 255]],
  [20_000, [150, 185, 255]],
];

const mix = (from: Rgb, to: Rgb, share: number): Rgb =>
  from.map((part, at) => part + ((to[at] ?? part) - part) * share);

function white(kelvin: number): Rgb {
  const [low, from] = WHITES.filter(([at]) => at <= kelvin).at(-1) ?? [0, []];
  const [high, to] = WHITES.find(([at]) => at > kelvin) ?? [Infinity, from];
  return mix(from, to, (kelvin - low) / (high - low));
}

function pure(hue: number): Rgb {
  return [5, 3, 1].map((offset) => {
    const sector = (offset + hue / 60) % 6;
    return 255 - 225 * Math.max(0, Math.min(sector, 4 - sector, 1));
  });
}

export function cssColor({ hue, saturation, kelvin }: Pick<Light, "hue" | "saturation" | "kelvin">): string {
  // The root lets a pale colour show its hue, and not the white beneath it.
  return `rgb(${mix(white(kelvin), pure(hue), Math.sqrt(saturation / 100))
    .map(Math.round)
    .join(" ")})`;
}

export function gradient(min: number, max: number, colorAt: (value: number) => string): string {
  const stops = Array.from({ length: 13 }, (_, step) => colorAt(min + ((max - min) * step) / 12));
  return `linear-gradient(to right, ${stops.join(", ")})`;
}
