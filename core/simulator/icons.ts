import { drawIcon } from "../device/icons.ts";

export const OVEN_ICON = drawIcon(
  "#f59e5b",
  "#dd5a33",
  `<rect x="15" y="15" width="34" height="34" rx="5"/><path d="M15 26h34M22 20.5h0m7 0h0m9 0h4"/>` +
    `<rect x="22" y="32" width="20" height="11" rx="2"/>`,
);

export const PLUG_ICON = drawIcon(
  "#3fc9a5",
  "#11927f",
  `<path d="M26 14v10m12-10v10M20 24h24v7a12 12 0 0 1-24 0zm12 19v8"/>`,
);

export const AIR_CONDITIONER_ICON = drawIcon(
  "#5cc4f5",
  "#1581c4",
  `<rect x="13" y="17" width="38" height="17" rx="5"/><path d="M20 28h24M23 40v4l-2 4m11-8v9m9-9v4l2 4"/>`,
);

export const WASHER_ICON = drawIcon(
  "#7d9bf5",
  "#4353cf",
  `<rect x="17" y="13" width="30" height="38" rx="5"/><circle cx="32" cy="36" r="9"/><path d="M23 20h0m6 0h0m8 0h4"/>`,
);

export const LAMP_ICON = drawIcon(
  "#f7c445",
  "#e08a12",
  `<path d="M26 39c0-5-6-7-6-14a12 12 0 0 1 24 0c0 7-6 9-6 14zm1 6h10m-8 6h6"/>`,
);

export const ALLPLAY_ICON = drawIcon(
  "#f27fa8",
  "#c93572",
  `<rect x="12" y="27" width="40" height="21" rx="6"/><circle cx="23" cy="37.5" r="4"/><circle cx="41" cy="37.5" r="4"/>` +
    `<path d="M23 17a14 14 0 0 1 18 0m-9 4h0"/>`,
);

export const THERMOSTAT_ICON = drawIcon(
  "#f5876f",
  "#d13f3f",
  `<path d="M27 36V18a5 5 0 0 1 10 0v18a9 9 0 1 1-10 0zm5-10v17m11-23h4m-4 8h4"/>`,
);

export const COFFEE_ICON = drawIcon(
  "#c4936a",
  "#83522e",
  `<path d="M17 28h26v10a10 10 0 0 1-10 10h-6a10 10 0 0 1-10-10zm26 3h2a5 5 0 0 1 0 10h-2M25 15v6m10-6v6"/>`,
);
