import type { IconSource } from "../services/about/device.ts";

/** A white line drawing on a gradient between two colours. */
export function drawIcon(from: string, to: string, drawing: string): IconSource {
  const svg =
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 64 64">` +
    `<linearGradient id="g" x2="0" y2="1"><stop stop-color="${from}"/><stop offset="1" stop-color="${to}"/></linearGradient>` +
    `<rect width="64" height="64" fill="url(#g)"/>` +
    `<g fill="none" stroke="#fff" stroke-width="3" stroke-linecap="round" stroke-linejoin="round">${drawing}</g></svg>`;
  return { mimeType: "image/svg+xml", content: Buffer.from(svg) };
}

export const SPEAKER_ICON = drawIcon(
  "#8b8cf7",
  "#5b4fd6",
  `<rect x="19" y="13" width="26" height="38" rx="6"/><circle cx="32" cy="37" r="7"/><path d="M32 22h0"/>`,
);

export const PANEL_ICON = drawIcon(
  "#94a0b2",
  "#566277",
  `<path d="M16 22h7m10 0h15M16 42h17m10 0h5"/><circle cx="28" cy="22" r="5"/><circle cx="38" cy="42" r="5"/>`,
);
