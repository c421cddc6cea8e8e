// Keys and labels for things that a device names by a path.
import { getOrCreate } from "../base/collections.ts";

/**
 * Gives each item the shortest end of its path that no other has, joined by dots: `light`, or else `oven.light`.
 * The order of the items does not matter. Of two with the same path, the later gets a number.
 */
export function uniqueKeys<T>(items: readonly T[], pathOf: (item: T) => readonly string[]): Map<T, string> {
  const paths = new Map(items.map((item) => [item, endsOf(pathOf(item))]));
  const owners = new Map<string, T[]>();
  for (const [item, ends] of paths) {
    for (const end of ends) getOrCreate(owners, end, () => []).push(item);
  }

  const keys = new Map<T, string>();
  for (const [item, ends] of paths) {
    const key = ends.find((end) => owners.get(end)?.length === 1) ?? ends.at(-1) ?? "";
    const place = owners.get(key)?.indexOf(item) ?? 0;
    keys.set(item, place > 0 ? `${key}-${place + 1}` : key);
  }
  return keys;
}

/** Shortest first. */
function endsOf(path: readonly string[]): string[] {
  return path.map((_, index) => path.slice(-1 - index).join("."));
}

export const segmentsOf = (path: string): string[] => path.split("/").filter(Boolean);

/** A programmer's name as words: `timeLeft` and `time_left` become "Time left". */
export function labelFromName(name: string): string {
  const words = name
    .replace(/([a-z\d])([A-Z])/g, "$1 $2")
    // "Temperature 68", but not "Co 2".
    .replace(/([a-z]{3})(\d)/g, "$1 $2")
    .split(/[_ ]+/)
    .filter(Boolean)
    .map((word) => (/^[A-Z]([a-z]+\d*)?$/.test(word) ? word.toLowerCase() : word));
  const label = words.join(" ") || name;
  return label.charAt(0).toUpperCase() + label.slice(1);
}
