import { isDeepStrictEqual } from "node:util";
import { Emitter } from "../base/emitter.ts";
import { parseUrl } from "../base/url.ts";
import { systemClock, type Clock } from "../net/clock.ts";
import type { Reach } from "../net/reach.ts";
import { describeUrl, isWebUrl, MAX_URL_LENGTH, parseWebUrl, titleOfUrl } from "./radio/address.ts";
import { checkLiteral } from "./radio/guard.ts";
import type { WebSource } from "./radio/web-source.ts";
import type { Track } from "./track.ts";

export { titleOfUrl };

const MAX_TEXT_LENGTH = 500;

/** What the giver of an address says of it. That wins over what the server says. */
export interface UrlDetails {
  readonly title?: string;
  readonly artist?: string;
  readonly album?: string;
  /** What was given counts until the file tells its own length. */
  readonly durationMs?: number;
  /** For an address from somebody else: where it, its cover and all that they lead to may be. Anywhere, unless given. */
  readonly reach?: Reach;
  /** A cover that cannot be fetched is left out. */
  readonly coverUrl?: string;
}

type Description = Omit<UrlDetails, "reach" | "coverUrl">;

export interface UrlTrack extends Track {
  readonly source: URL;
  /** What the station calls itself becomes the title, unless the person gave one. */
  noteStationName(name: string | undefined): void;
}

/** Fails now if it is no web address. Nothing is fetched until it is opened. */
export function urlTrack(text: string, details: UrlDetails = {}, clock: Clock = systemClock): UrlTrack {
  const url = parseWebUrl(text);
  const [title, artist, album] = [details.title, details.artist, details.album].map(tidy);
  const cover = coverAddress(details.coverUrl);
  const context = { name: title ?? describeUrl(url), clock, reach: details.reach };
  const described = new Emitter();
  let found: Description = { durationMs: details.durationMs || undefined };
  function note(description: Description): void {
    if (isDeepStrictEqual(description, found)) return;
    found = description;
    described.emit();
  }
  return {
    get title() {
      return title ?? found.title ?? titleOfUrl(url);
    },
    get artist() {
      return artist ?? found.artist;
    },
    get album() {
      return album ?? found.album;
    },
    get durationMs() {
      return found.durationMs;
    },
    source: url,
    reach: details.reach,
    coverUrl: cover?.href,
    described,
    noteStationName: (name) => note({ ...found, title: name ?? found.title }),
    async tags() {
      const tags = { artist: artist ?? found.artist, album: album ?? found.album };
      if (!cover) return tags;
      const { fetchCover } = await import("./radio/web-cover.ts");
      return { ...tags, ...(await fetchCover(cover, context)) };
    },
    async open(fromMs, signal) {
      const { WebSource } = await import("./radio/web-source.ts");
      const source = await WebSource.open(url, fromMs, context, signal);
      note(descriptionOf(source, found.durationMs));
      return source;
    },
  };
}

/** Fails now if the address itself shows that it is out of its reach. A name shows that only when it is opened. */
export function checkedUrlTrack(text: string, details: UrlDetails): UrlTrack {
  const track = urlTrack(text, details);
  checkLiteral(track.source, { name: describeUrl(track.source), reach: details.reach });
  return track;
}

function descriptionOf(source: WebSource, presumedMs: number | undefined): Description {
  const { stationName, fileTags = {}, totalFrames, format, isStation } = source;
  const ownMs = totalFrames ? (1_000 * totalFrames) / format.rate : undefined;
  return {
    title: tidy(fileTags.title) ?? stationName,
    artist: tidy(fileTags.artist),
    album: tidy(fileTags.album),
    durationMs: isStation ? undefined : (ownMs ?? presumedMs),
  };
}

const tidy = (text: string | undefined): string | undefined =>
  text?.trim().slice(0, MAX_TEXT_LENGTH) || undefined;

function coverAddress(text = ""): URL | undefined {
  const url = parseUrl(text);
  return url && isWebUrl(url) && url.href.length <= MAX_URL_LENGTH ? url : undefined;
}

/** Names an address that cannot be played, without its password and query. */
export function titleOfAddress(text: string): string {
  const url = parseUrl(text);
  return url?.host ? `${url.protocol}//${url.host}${url.pathname}` : "an invalid address";
}
