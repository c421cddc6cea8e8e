const languageNames = new Intl.DisplayNames(["en"], { type: "language" });

const FIELD_LABELS = new Map([
  ["AJSoftwareVersion", "AllJoyn version"],
  ["AppId", "App ID"],
  ["DeviceId", "Device ID"],
  ["MaxLength", "Longest name"],
  ["SupportUrl", "Support"],
  ["SupportedLanguages", "Languages"],
]);

/** `DateOfManufacture` reads as "Date of manufacture". */
export function fieldLabel(key: string): string {
  const spaced = key.replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|_/g, " ");
  return FIELD_LABELS.get(key) ?? spaced.replace(/ [A-Z](?=[a-z])/g, (start) => start.toLowerCase());
}

/** Devices are free to send tags that are not valid. */
export function languageName(tag: string): string {
  try {
    return languageNames.of(tag) ?? tag;
  } catch {
    return tag;
  }
}

export function clockTime(ms: number): string {
  const seconds = Math.floor(ms / 1000);
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;

export const makerAndModel = ({ manufacturer, model }: { manufacturer: string; model: string }): string =>
  [manufacturer, model].filter(Boolean).join(" · ");
