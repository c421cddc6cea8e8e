import { parseUrl } from "../base/url.ts";
import { systemClock, type Clock } from "../net/clock.ts";
import type { Reach } from "../net/reach.ts";
import { describeUrl, parseWebUrl, titleOfUrl } from "./radio/address.ts";
import type { Track } from "./track.ts";

export { titleOfUrl };

export interface UrlTrack extends Track {
  readonly source: URL;
  /** What the station calls itself becomes the title, unless the person gave one. */
  noteStationName(name: string | undefined): void;
}

/** What the giver of an address says of it. */
export interface UrlDetails {
  readonly reach?: Reach;
  readonly title?: string;
  readonly artist?: string;
  readonly album?: string;
  readonly durationMs?: number;
  readonly coverUrl?: string;
}

/** Fails now if it is no web address. Nothing is fetched until it is opened. */
export function urlTrack(text: string, details: UrlDetails = {}, clock: Clock = systemClock): UrlTrack {
  const { title: name, artist, album } = details;
  let { durationMs } = details;
  const url = parseWebUrl(text);
  let stationName: string | undefined;
  return {
    get title() {
      return name ?? stationName ?? titleOfUrl(url);
    },
    artist,
    album,
    get durationMs() {
      return durationMs;
    },
    noteStationName(given) {
      stationName = given;
    },
    source: url,
    tags: async () => ({}),
    async open(fromMs, signal) {
      const { WebSource } = await import("./radio/web-source.ts");
      const source = await WebSource.open(url, fromMs, { name: name ?? describeUrl(url), clock }, signal);
      stationName = source.stationName;
      if (source.totalFrames) durationMs = (1_000 * source.totalFrames) / source.format.rate;
      return source;
    },
  };
}

/** Names an address that cannot be played, without its password and query. */
export function titleOfAddress(text: string): string {
  const url = parseUrl(text);
  return url?.host ? `${url.protocol}//${url.host}${url.pathname}` : "an invalid address";
}
