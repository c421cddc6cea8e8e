import { randomBytes } from "node:crypto";
import { fileOf, type Track } from "../../audio/track.ts";
import type { UrlTrack } from "../../audio/url-track.ts";
import { setBounded } from "../../base/collections.ts";
import type { DeviceClientContext } from "../device-type.ts";
import { containerFor, CONTAINERS } from "./containers.ts";
import type { Formats } from "./formats.ts";
import type { WireItem } from "./interfaces.ts";
import { toItem, urlOf, withAddresses } from "./items.ts";
import type { Share } from "./share.ts";
import type { SharedFiles } from "./shared-files.ts";
import { addressesToGive } from "./web-addresses.ts";
import type { ZoneFormats } from "./zone-formats.ts";

const SECRET_BYTES = 16;
const MAX_ORIGINS = 250;

const isUrlTrack = (track: Track): track is UrlTrack => track.source instanceof URL;

/** Makes playlist items that a speaker and its zone can play, and serves what they need. Calls must not overlap. */
export class ItemMaker {
  /** A track keeps its address, so that it plays on when the list is given again. */
  readonly #given = new WeakMap<Track, Share | URL>();
  /** What the person gave, by the address that the speaker got. They differ for a playlist. */
  readonly #origins = new Map<string, string>();
  readonly #files: SharedFiles;

  constructor(
    private readonly context: DeviceClientContext,
    private readonly formats: ZoneFormats,
  ) {
    this.#files = context.sharedFiles;
  }

  async make(tracks: readonly Track[]): Promise<WireItem[]> {
    if (tracks.length === 0) return [];
    const formats = await this.formats.read();
    await this.#chooseAddresses(tracks, formats);
    const places = tracks.map((track) => ({
      track,
      place: this.#placeOf(track) ?? this.#share(track, formats),
    }));
    await this.#serve();
    return places.map(({ track, place }) =>
      place instanceof URL ? toItem(place.href, track) : this.#pointAt(place, toItem("", track)),
    );
  }

  /** The address that an item was made from. */
  addressBehind(item: WireItem): string | undefined {
    const source = this.#files.at(urlOf(item))?.track.source;
    return source instanceof URL ? source.href : this.#origins.get(urlOf(item));
  }

  /** Whether this computer serves any of them at another address now, or in a format that the zone cannot play. */
  async areOutdated(items: readonly WireItem[]): Promise<boolean> {
    if (this.#files.isEmpty) return false;
    const formats = await this.formats.read();
    await this.#serve();
    return items.some((item) => this.#outdatedShare(item, formats));
  }

  /** Items that are not outdated stay the same objects. */
  async renew(items: readonly WireItem[]): Promise<WireItem[]> {
    const formats = await this.formats.read();
    return items.map((item) => {
      const share = this.#outdatedShare(item, formats);
      if (!share) return item;
      return this.#pointAt(suits(share, formats) ? share : this.#share(share.track, formats), item);
    });
  }

  #outdatedShare(item: WireItem, formats: Formats): Share | undefined {
    const share = this.#files.at(urlOf(item));
    const isRight = share && suits(share, formats) && this.#files.urlOf(share.path) === urlOf(item);
    return isRight ? undefined : share;
  }

  #placeOf(track: Track): Share | URL | undefined {
    const place = this.#given.get(track);
    return place && (place instanceof URL || this.#files.has(place)) ? place : undefined;
  }

  async #chooseAddresses(tracks: readonly Track[], formats: Formats): Promise<void> {
    const { web, clock } = this.context;
    const unplaced = tracks.filter(isUrlTrack).filter((track) => !this.#placeOf(track));
    for (const [track, address] of await addressesToGive(unplaced, formats, web, clock)) {
      this.#given.set(track, address);
      setBounded(this.#origins, address.href, track.source.href, MAX_ORIGINS);
    }
  }

  #share(track: Track, formats: Formats): Share {
    const file = fileOf(track);
    const container = file && formats.includes(file) ? undefined : containerFor(formats);
    const share = this.#files.add({ secret: randomBytes(SECRET_BYTES).toString("hex"), track, container });
    this.#given.set(track, share);
    return share;
  }

  /** A speaker without an address runs on this computer. */
  async #serve(): Promise<void> {
    if (this.#files.isEmpty) return;
    await this.#files.face((await this.context.session.hostAddress()) ?? "127.0.0.1");
  }

  #pointAt({ path, coverPath, track }: Share, item: WireItem): WireItem {
    const mayHaveCover = fileOf(track) ?? track.coverUrl;
    return withAddresses(item, this.#files.urlOf(path), mayHaveCover ? this.#files.urlOf(coverPath) : "");
  }
}

/** What is converted stays so when the zone could do without, as a change would interrupt it. */
function suits({ track, container }: Share, formats: Formats): boolean {
  const file = fileOf(track);
  if (!container) return !file || formats.includes(file);
  return track.isUsedUp?.() || formats.includes(CONTAINERS[container]) || container === containerFor(formats);
}
