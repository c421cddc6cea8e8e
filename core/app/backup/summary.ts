// Tells the person what a backup holds, and what of it will not work as it is.
import { dirname } from "node:path";
import { getOrCreate } from "../../base/collections.ts";
import { exists } from "../../base/exists.ts";
import { allOf } from "../../base/in-words.ts";
import type { Secrets, Setup } from "./files.ts";
import type { BackupItem } from "./views.ts";

/** Of names in one sentence. */
const MAX_NAMED = 5;
const PARALLEL_LOOKUPS = 16;

type Count = [kind: string, count: number | undefined, one: string, many?: string];

const counted = (count: number, one: string, many = `${one}s`): string =>
  `${count.toLocaleString("en")} ${count === 1 ? one : many}`;

const itemsOf = (counts: readonly Count[]): BackupItem[] =>
  counts.flatMap(([kind, count, ...nouns]) => (count ? { kind, count, text: counted(count, ...nouns) } : []));

/** What the person has made, as opposed to what Joynery has noted by itself. */
export function arrangedItems(setup: Setup): BackupItem[] {
  const pins = setup["pins.json"];
  return itemsOf([
    ["rooms", setup["home.json"]?.rooms.length, "room"],
    ["favourites", setup["home.json"]?.favourites.length, "favourite"],
    ["scenes", setup["scenes.json"]?.scenes.length, "scene"],
    ["groups", setup["groups.json"]?.groups.length, "group of speakers", "groups of speakers"],
    ["stations", setup["stations.json"]?.stations.length, "station"],
    ["musicFolders", setup["music-folders.json"]?.folders.length, "music folder"],
    ["playlists", setup["playlists.json"]?.playlists.length, "playlist"],
    ["queues", setup["queues.json"]?.queues.filter(({ tracks }) => tracks.length > 0).length, "queue"],
    ["pins", pins && pins.pins.length + (pins.signals?.length ?? 0), "pinned member"],
    ["profiles", setup["profiles.json"]?.profiles.length, "device profile"],
    ["addresses", setup["addresses.json"]?.addresses.length, "added address", "added addresses"],
  ]);
}

export const setupItems = (setup: Setup): BackupItem[] => [
  ...itemsOf([["devices", setup["devices.json"]?.devices.length, "device"]]),
  ...arrangedItems(setup),
];

export function secretItems(setup: Setup, { keys, passcodes, identity }: Secrets): BackupItem[] {
  const stations = setup["stations.json"]?.stations.map(({ url }) => url) ?? [];
  const queued = queuedSources(setup).filter((source) => typeof source === "string");
  const addresses = new Set([...stations, ...queued].filter(maySaySecret));
  return itemsOf([
    ["passcodes", Object.keys(passcodes?.devices ?? {}).length, "passcode"],
    ["keys", keys?.secrets.length, "device key"],
    ["identity", [identity?.ECDHE_ECDSA, identity?.RSA_KEYX].filter(Boolean).length, "private key"],
    [
      "webAddresses",
      addresses.size,
      "web address with a password or a query",
      "web addresses with a password or a query",
    ],
  ]);
}

function maySaySecret(address: string): boolean {
  const { username, password, search } = new URL(address);
  return Boolean(username || password || search);
}

export function shortAddressWarnings(setup: Setup, shortened: readonly string[]): string[] {
  const short = new Set(shortened);
  const stations = setup["stations.json"]?.stations.filter(({ url }) => short.has(url)) ?? [];
  const tracks = setup["queues.json"]?.queues.flatMap((queue) => queue.tracks) ?? [];
  const queued = tracks.filter(({ source }) => typeof source === "string" && short.has(source));
  const names = new Set([...stations.map(({ name }) => name), ...queued.map(({ title }) => title)]);
  if (names.size === 0) return [];
  return [
    `The password or query in the address of ${someOf([...names])} may be secret, and is only in a backup with secrets. It may not play without.`,
  ];
}

export async function missingMusicWarnings(setup: Setup): Promise<string[]> {
  const folders = setup["music-folders.json"]?.folders ?? [];
  const playlists = (setup["playlists.json"]?.playlists ?? []).map(({ name, entries }) => ({
    name,
    paths: entries.map(({ description }) => description.file.path),
  }));
  const queued = queuedSources(setup).flatMap((source) => (typeof source === "string" ? [] : source.path));
  const missing = await missingOf([...folders, ...playlists.flatMap(({ paths }) => paths), ...queued]);
  const isMissing = (path: string): boolean => missing.has(path);

  const warnings = folders
    .filter(isMissing)
    .map((path) => `The music folder ${path} is not on this computer. It stays on the list.`);
  const incomplete = playlists.filter(({ paths }) => paths.some(isMissing));
  const tracks = incomplete.flatMap(({ paths }) => paths.filter(isMissing)).length;
  if (tracks > 0) {
    const where = `the playlist${incomplete.length > 1 ? "s" : ""} ${someOf(incomplete.map(({ name }) => name))}`;
    warnings.push(missingTracks(tracks, where));
  }
  const queuedCount = queued.filter(isMissing).length;
  if (queuedCount > 0) warnings.push(missingTracks(queuedCount, "the queues"));
  return warnings;
}

const missingTracks = (count: number, where: string): string =>
  `This computer lacks ${counted(count, "track")} of ${where}. ${count === 1 ? "It stays" : "They stay"} listed.`;

const queuedSources = (setup: Setup) =>
  setup["queues.json"]?.queues.flatMap(({ tracks }) => tracks.map(({ source }) => source)) ?? [];

async function missingOf(paths: readonly string[]): Promise<Set<string>> {
  const folders = new Map<string, Promise<boolean>>();
  // A drive that is missing then takes one look, and not one for each of its tracks.
  async function isThere(path: string): Promise<boolean> {
    const folder = dirname(path);
    if (folder !== path && !(await getOrCreate(folders, folder, () => isThere(folder)))) return false;
    return exists(path);
  }
  const missing = new Set<string>();
  const waiting = new Set(paths).values();
  const lookUp = async (): Promise<void> => {
    for (const path of waiting) if (!(await isThere(path))) missing.add(path);
  };
  await Promise.all(Array.from({ length: PARALLEL_LOOKUPS }, lookUp));
  return missing;
}

function someOf(names: readonly string[]): string {
  const named = names.slice(0, MAX_NAMED).map((name) => `"${name}"`);
  return allOf(names.length > MAX_NAMED ? [...named, `${names.length - MAX_NAMED} more`] : named);
}
