import type { DeviceSummary } from "../../core/api/types.ts";

/** Without case and accents, so that "kuche" finds "Küche". */
const fold = (text: string): string =>
  text
    .normalize("NFD")
    .replace(/\p{Diacritic}/gu, "")
    .toLowerCase();

/** A summary is replaced when its device changes, so each is folded once. */
const texts = new WeakMap<DeviceSummary, string>();

function textOf(device: DeviceSummary): string {
  const { name, appName, manufacturer, model, deviceId } = device;
  const text = texts.get(device) ?? fold([name, appName, manufacturer, model, deviceId].join(" "));
  texts.set(device, text);
  return text;
}

export function matchingSearch(devices: readonly DeviceSummary[], search: string): readonly DeviceSummary[] {
  const words = fold(search).split(/\s+/).filter(Boolean);
  if (words.length === 0) return devices;
  return devices.filter((device) => words.every((word) => textOf(device).includes(word)));
}
