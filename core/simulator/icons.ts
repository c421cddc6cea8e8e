import type { IconSource } from "../services/about/device.ts";

function icon(from: string, to: string, drawing: string): IconSource {
  const svg =
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 64 64">` +
    `<linearGradient id="g" x2="0" y2="1"><stop stop-color="${from}"/><stop offset="1" stop-color="${to}"/></linearGradient>` +
    `<rect width="64" height="64" fill="url(#g)"/>` +
    `<g fill="none" stroke="#fff" stroke-width="3" stroke-linecap="round" stroke-linejoin="round">${drawing}</g></svg>`;
  return { mimeType: "image/svg+xml", content: Buffer.from(svg) };
}

export const OVEN_ICON = icon(
  "#f59e5b",
  "#dd5a33",
  `<rect x="15" y="15" width="34" height="34" rx="5"/><path d="M15 26h34M22 20.5h0m7 0h0m9 0h4"/>` +
    `<rect x="22" y="32" width="20" height="11" rx="2"/>`,
);

export const SPEAKER_ICON = icon(
  "#8b8cf7",
  "#5b4fd6",
  `<rect x="19" y="13" width="26" height="38" rx="6"/><circle cx="32" cy="37" r="7"/><path d="M32 22h0"/>`,
);

export const PLUG_ICON = icon(
  "#3fc9a5",
  "#11927f",
  `<path d="M26 14v10m12-10v10M20 24h24v7a12 12 0 0 1-24 0zm12 19v8"/>`,
);
