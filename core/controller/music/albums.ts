// Which tracks make an album. Tags alone do not say, as titles repeat and compilations often have no album artist.
import { basename, dirname } from "node:path";
import { compareNames } from "../../audio/playlists/album-order.ts";
import { discOfFolder, withoutDisc } from "../../audio/playlists/discs.ts";
import { groupBy } from "../../base/collections.ts";
import { fold } from "../../base/fold.ts";
import type { CatalogTrack } from "./catalog-track.ts";
import { folderName } from "./paths.ts";

const VARIOUS_ARTISTS = "Various Artists";
const GUESTS = /\s[([]?(?:feat\.?|ft\.|featuring)\s.*/i;

export interface AlbumGroup {
  /** Differs from that of every other album. */
  readonly key: string;
  readonly name: string;
  readonly artist: string | undefined;
  /** In playing order. */
  readonly tracks: readonly CatalogTrack[];
}

/** A track, and where it says that it belongs. */
interface Member {
  readonly track: CatalogTrack;
  /** The album's folder, which is not that of one disc. */
  readonly folder: string;
  readonly title: string | undefined;
  readonly disc: number;
}

interface Part {
  readonly key: string;
  readonly name: string;
  readonly artist: string | undefined;
  readonly members: Member[];
}

/** "Ann feat. Bob" is listed under Ann. */
export const mainArtist = (artist: string | undefined): string | undefined =>
  artist?.replace(GUESTS, "").trim() || undefined;

export function groupAlbums(tracks: readonly CatalogTrack[]): AlbumGroup[] {
  // So that no name or key depends on the order in which the files were read.
  const sorted = [...tracks].sort((a, b) => (a.description.file.path < b.description.file.path ? -1 : 1));
  const byFolder = groupBy(sorted.map(asMember), ({ folder, title = "" }) => `${folder}\0${fold(title)}`);
  const parts = [...byFolder].flatMap(([key, members]) => splitByArtist(key, members));
  const namesakes = groupBy(parts, ({ name, artist = "" }) => `${fold(name)}\0${fold(artist)}`);
  return [...namesakes.values()].flatMap(joinParts).map(({ members, ...album }) => ({
    ...album,
    tracks: inPlayingOrder(members),
  }));
}

function asMember(track: CatalogTrack): Member {
  const { album, discNumber } = track.description;
  const title = album ? withoutDisc(album) : undefined;
  const disc = discOfFolder(basename(track.folder));
  const folder = disc === undefined ? withoutDisc(track.folder) : { name: dirname(track.folder), disc };
  // Discs that were ripped one by one often all carry the number 1, so their names count first.
  return {
    track,
    folder: folder.name,
    title: title?.name,
    disc: title?.disc ?? folder.disc ?? (title && discNumber) ?? 1,
  };
}

/** One title in one folder is one album, unless it has two album artists, or two artists' tracks share numbers. */
function splitByArtist(key: string, members: Member[]): Part[] {
  const albumArtists = new Set(members.flatMap(({ track }) => track.description.albumArtist ?? []).map(fold));
  const isTagged = members.some(({ title }) => title !== undefined);
  const isMixed = isTagged && (albumArtists.size > 1 || sharesNumbers(members));
  if (!isMixed) return [asPart(key, members)];
  const byArtist = groupBy(members, (member) => fold(creditedArtist(member) ?? ""));
  const albums = [...byArtist.values()];
  // A compilation may repeat a number, or give each track its own album artist.
  if (albums.length === 1 || albums.length > members.length / 2 + 1) return [asPart(key, members)];
  return [...byArtist].map(([artist, own]) => asPart(`${key}\0${artist}`, own));
}

function asPart(key: string, members: Member[]): Part {
  const [first] = members;
  return { key, name: first?.title ?? folderName(first?.folder ?? ""), artist: artistOf(members), members };
}

const creditedArtist = ({ track: { description } }: Member): string | undefined =>
  description.albumArtist || mainArtist(description.artist);

/** The one who has most of the tracks, if there is one. */
function artistOf(members: readonly Member[]): string | undefined {
  const albumArtists = members.flatMap(({ track }) => track.description.albumArtist || []);
  const names =
    albumArtists.length > 0 ? albumArtists : members.flatMap((each) => creditedArtist(each) ?? []);
  if (names.length === 0) return undefined;
  const majority = [...groupBy(names, fold).values()].find((same) => same.length > names.length / 2);
  return majority?.[0] ?? VARIOUS_ARTISTS;
}

/** Parts with one title and artist, in several folders, are one album if their numbers fit together. */
function joinParts(parts: Part[]): Part[] {
  const [first] = parts;
  if (!first || parts.length === 1 || first.artist === undefined) return parts;
  const members = parts.flatMap((part) => part.members);
  const isNumbered = members.every(({ title, track }) => title && track.description.trackNumber);
  return isNumbered && !sharesNumbers(members) ? [{ ...first, members }] : parts;
}

function sharesNumbers(members: readonly Member[]): boolean {
  const places = members.flatMap(({ disc, track }) => {
    const { trackNumber } = track.description;
    return trackNumber ? `${disc}.${trackNumber}` : [];
  });
  return new Set(places).size < places.length;
}

const numberOf = ({ track }: Member): number => track.description.trackNumber || Number.MAX_SAFE_INTEGER;

/** Numbers say nothing if they repeat, or if the files only share a folder. */
function inPlayingOrder(members: Member[]): CatalogTrack[] {
  const goesByNumbers = members[0]?.title !== undefined && !sharesNumbers(members);
  const byNumber = (a: Member, b: Member): number => (goesByNumbers ? numberOf(a) - numberOf(b) : 0);
  members.sort(
    (a, b) => a.disc - b.disc || byNumber(a, b) || compareNames(a.track.fileName, b.track.fileName),
  );
  return members.map(({ track }) => track);
}
