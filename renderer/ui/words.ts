const languageNames = new Intl.DisplayNames(["en"], { type: "language" });

const DIRECTION_CONTROLS = /[\u202a-\u202e\u2066-\u2069]/g;

const FIELD_LABELS = new Map([
  ["AJSoftwareVersion", "AllJoyn version"],
  ["AppId", "App ID"],
  ["DeviceId", "Device ID"],
  ["MaxLength", "Longest name"],
  ["SupportUrl", "Support"],
  ["SupportedLanguages", "Languages"],
]);

/** `DateOfManufacture` reads as "Date of manufacture". */
function inWords(name: string): string {
  const spaced = undirected(name).replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|_/g, " ");
  return spaced.replace(/ [A-Z](?=[a-z])/g, (start) => start.toLowerCase());
}

export const fieldLabel = (key: string): string => FIELD_LABELS.get(key) ?? inWords(key);

export const nameInWords = (name: string): string =>
  inWords(name).replace(/^[a-z]/, (first) => first.toUpperCase());

/** A widget without a label goes by its name. The layout does what a colon would. */
export const widgetTitle = ({ label = "", name }: { label?: string; name: string }): string =>
  undirected(label).trim().replace(/:$/, "") || nameInWords(name);

/** Devices are free to send tags that are not valid. */
export function languageName(tag: string): string {
  try {
    return languageNames.of(tag) ?? tag;
  } catch {
    return undirected(tag);
  }
}

const twoDigits = (count: number): string => String(count).padStart(2, "0");

export function clockTime(ms: number): string {
  const seconds = Math.floor(ms / 1000);
  const minutes = Math.floor(seconds / 60);
  const start = minutes < 60 ? minutes : `${Math.floor(minutes / 60)}:${twoDigits(minutes % 60)}`;
  return `${start}:${twoDigits(seconds % 60)}`;
}

/** "45 min", or "1 h 30 min". */
export function lengthInWords(ms: number): string {
  const minutes = Math.max(Math.round(ms / 60_000), 1);
  const parts = { h: Math.floor(minutes / 60), min: minutes % 60 };
  return Object.entries(parts)
    .flatMap(([unit, count]) => (count > 0 ? `${count} ${unit}` : []))
    .join(" ");
}

export const numberInWords = (count: number): string => count.toLocaleString("en");

/** Those of the parts that there are, in one line. */
export const dotted = (...parts: (string | false | undefined)[]): string =>
  undirected(parts.filter(Boolean).join(" · "));

export const counted = (count: number, noun: string): string =>
  `${numberInWords(count)} ${noun}${count === 1 ? "" : "s"}`;

export const makerAndModel = ({ manufacturer, model }: { manufacturer: string; model: string }): string =>
  dotted(manufacturer, model);

/**
 * For a device's text that is, or may become, part of a sentence. An embedding or an override that it left open would
 * reverse the rest. Right-to-left scripts read well without them.
 */
export const undirected = (text: string): string => text.replace(DIRECTION_CONTROLS, "");

/** For JSON, where nothing may go missing: the same characters become escapes. */
export const directionsEscaped = (json: string): string =>
  json.replace(DIRECTION_CONTROLS, (control) => `\\u${control.charCodeAt(0).toString(16)}`);

/** File managers copy a path with quotes around it. */
export const typedPath = (typed: string): string => typed.trim().replace(/^(["'])(.*)\1$/, "$2");
