// A lamp's hue and saturation as `#rrggbb`. Its brightness is apart, so the strongest channel is always full.
import { clamp } from "../../base/numbers.ts";
import type { Light } from "./light.ts";

type Tint = Pick<Light, "hue" | "saturation">;

const DEGREES_PER_SECTOR = 60;
/** Where red, green and blue start on the circle of six sectors. */
const CHANNEL_OFFSETS = [5, 3, 1];

export function hexOfHue({ hue, saturation }: Tint): string {
  const channels = CHANNEL_OFFSETS.map((offset) => {
    const sector = (offset + hue / DEGREES_PER_SECTOR) % 6;
    const loss = clamp(Math.min(sector, 4 - sector), 0, 1) * (saturation / 100);
    return Math.round(255 * (1 - loss));
  });
  return `#${Buffer.from(channels).toString("hex")}`;
}

/** In whole degrees and percent, as a lamp is read. */
export function hueOfHex(hex: string): Tint {
  const [red = 0, green = 0, blue = 0] = Buffer.from(hex.slice(1), "hex");
  const strongest = Math.max(red, green, blue);
  const spread = strongest - Math.min(red, green, blue);
  if (spread === 0) return { hue: 0, saturation: 0 };

  let sector = 4 + (red - green) / spread;
  if (strongest === red) sector = 6 + (green - blue) / spread;
  else if (strongest === green) sector = 2 + (blue - red) / spread;
  return {
    hue: Math.round(sector * DEGREES_PER_SECTOR) % 360,
    saturation: Math.round((spread / strongest) * 100),
  };
}
