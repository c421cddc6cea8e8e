import type { DeviceSummary } from "../../core/app/contract.ts";

/** Without case and accents, so that "kuche" finds "Küche". */
const fold = (text: string): string =>
  text
    .normalize("NFD")
    .replace(/\p{Diacritic}/gu, "")
    .toLowerCase();

export function matchesSearch(
  { name, appName, manufacturer, model, deviceId }: DeviceSummary,
  search: string,
): boolean {
  const text = fold([name, appName, manufacturer, model, deviceId].join(" "));
  return fold(search)
    .split(/\s+/)
    .every((word) => text.includes(word));
}
