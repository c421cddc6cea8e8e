// Addresses are kept in the URL's hash, which works in the window and under any path, and leaves the query alone.
import type { CollectionRef } from "../music/store.ts";
import type { PageName } from "../stores/devices.ts";

/** What the window shows. A tab is given by its slug. */
export type Place =
  | { readonly page: Exclude<PageName, "music">; readonly tab?: string }
  | { readonly page: "device"; readonly id: string; readonly tab?: string }
  | MusicPlace;

interface MusicPlace {
  readonly page: "music";
  readonly tab?: string;
  readonly search: string;
  readonly opened: readonly CollectionRef[];
}

const HOME: Place = { page: "home" };
const PLAIN_PAGES = ["devices", "player", "history", "more"] as const;
const TABBED_PAGES = ["network", "preferences"] as const;
const COLLECTION_KINDS = ["album", "artist", "folder", "playlist"] as const;
const FIRST_MUSIC_TAB = "albums";

export function formatAddress(place: Place): string {
  const path = segmentsOf(place).flatMap((segment) => (segment ? encodeURIComponent(segment) : []));
  const search = place.page === "music" ? place.search : "";
  return `#/${path.join("/")}${search && `?${new URLSearchParams({ search }).toString()}`}`;
}

function segmentsOf(place: Place): (string | undefined)[] {
  if (place.page === "home") return [];
  if (place.page === "device") return ["devices", place.id, place.tab];
  if (place.page !== "music") return [place.page, place.tab];
  const { tab = FIRST_MUSIC_TAB, opened } = place;
  const pairs = opened.flatMap(({ kind, id }) => [`${kind}s`, id]);
  // An album that was opened from the albums is "albums/ID", and not "albums/albums/ID".
  return pairs[0] === tab ? ["music", ...pairs] : ["music", tab, ...pairs];
}

/** An address that means nothing leads home. */
export function parseAddress(address: string): Place {
  const [path = "", query] = address.replace(/^#/, "").split("?");
  const [first, ...rest] = decodeSegments(path);
  if (first === "music") return parseMusic(rest, new URLSearchParams(query).get("search") ?? "");
  const [second, third] = rest;
  if (first === "devices" && second && rest.length <= 2) return { page: "device", id: second, tab: third };
  const tabbed = TABBED_PAGES.find((page) => page === first);
  if (tabbed && rest.length <= 1) return { page: tabbed, tab: second };
  const plain = PLAIN_PAGES.find((page) => page === first);
  return plain && rest.length === 0 ? { page: plain } : HOME;
}

function decodeSegments(path: string): string[] {
  try {
    return path.split("/").filter(Boolean).map(decodeURIComponent);
  } catch {
    // A percent sign without its digits.
    return [];
  }
}

function parseMusic(segments: string[], search: string): Place {
  const opened: CollectionRef[] = [];
  for (let at = segments.length % 2; at < segments.length; at += 2) {
    const kind = COLLECTION_KINDS.find((each) => `${each}s` === segments[at]);
    const id = segments[at + 1];
    if (!kind || !id || opened.some((each) => each.kind === kind && each.id === id)) return HOME;
    opened.push({ kind, id });
  }
  return { page: "music", tab: segments[0], search: search.trim(), opened };
}

/** Another tab, or other words in a search, are the same screen, and add no step to the history. */
export function isSameScreen(a: string, b: string): boolean {
  const screenOf = (address: string): string => {
    const place = parseAddress(address);
    const search = place.page === "music" && place.search !== "" ? "any" : "";
    return formatAddress({ ...place, tab: undefined, ...(place.page === "music" && { search }) });
  };
  return screenOf(a) === screenOf(b);
}

/** Whether one address leads on from the other, as an album does from its artist. */
export function isInside(inner: string, outer: string): boolean {
  const pathOf = (address: string): string => `${address.split("?")[0]}/`;
  return pathOf(inner).startsWith(pathOf(outer));
}
