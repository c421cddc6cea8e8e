// A device's colours. Makers chose them for one phone app's theme, or at random, so text is never put on
// them blindly: a surface gets the colour's hue at a lightness that suits our text, and a stripe of the
// colour itself. A button gets the colour itself, with black or white text.
import type { CSSProperties } from "react";

export type Rgb = readonly [red: number, green: number, blue: number];

export const channelsOf = (color: number): Rgb => [(color >> 16) & 0xff, (color >> 8) & 0xff, color & 0xff];
const css = (channels: Rgb): string => `rgb(${channels.join(" ")})`;

function luminance(channels: Rgb): number {
  const [red = 0, green = 0, blue = 0] = channels
    .map((channel) => channel / 255)
    .map((value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

/** As WCAG defines it. */
export function contrast(a: Rgb, b: Rgb): number {
  const first = luminance(a) + 0.05;
  const second = luminance(b) + 0.05;
  return Math.max(first / second, second / first);
}

/** What a surface is for grey, and how far a full colour moves each channel from that. */
const SURFACES = { light: { grey: 243, reach: 14 }, dark: { grey: 34, reach: 17 } };

export function surface(color: number, theme: keyof typeof SURFACES): Rgb {
  const { grey, reach } = SURFACES[theme];
  const [red, green, blue] = channelsOf(color);
  const middle = (Math.max(red, green, blue) + Math.min(red, green, blue)) / 2;
  const shift = (channel: number): number =>
    Math.min(Math.round(grey + (reach * (channel - middle)) / 128), 255);
  return [shift(red), shift(green), shift(blue)];
}

export function ink(color: number): Rgb {
  const black = channelsOf(0);
  const white = channelsOf(0xff_ff_ff);
  return contrast(channelsOf(color), white) >= contrast(channelsOf(color), black) ? white : black;
}

/** The props of an element with these classes, and with the colour if there is one. */
export function painted(
  className: string,
  color: number | undefined,
): { className: string; style?: CSSProperties } {
  if (color === undefined) return { className };
  const style = {
    "--paint": css(channelsOf(color)),
    "--ink": css(ink(color)),
    "--tint-light": css(surface(color, "light")),
    "--tint-dark": css(surface(color, "dark")),
  };
  return { className: `${className} painted`, style: style as CSSProperties };
}
