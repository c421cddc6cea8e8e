import { JoyneryError } from "../../base/errors.ts";
import { readAtMost } from "../../base/read-at-most.ts";
import { cancelled } from "../../net/clock.ts";
import { hasPlaylistName } from "../playlists/names.ts";
import {
  kindOfText,
  MAX_PLAYLIST_DEPTH,
  parsePlaylist,
  SNIFF_BYTES,
  type PlaylistEntry,
} from "../playlists/parse.ts";
import { followLink } from "./address.ts";
import { isStation } from "./icy.ts";
import { pcmFormatOf } from "./pcm-type.ts";
import type { Reply, WebContext } from "./reply.ts";
import { attempt, request } from "./request.ts";

/** For all that comes before the first sound: redirects, playlists and mirrors. */
const OPEN_MS = 12_000;
/** For one entry, if there is another to try. */
const MIRROR_MS = 4_000;
const MAX_FAILED_ENTRIES = 20;
const MAX_ENTRIES = 1_000;
const MAX_PLAYLIST_BYTES = 2 ** 20;
/** Servers call playlists `audio/mpeg` too, so anything this short is looked at. */
const SHORT_BYTES = 65_536;
const PLAYLIST_TYPE = /mpegurl|scpls|pls\+xml|\/pls$/;

/** What an address has led to. */
export type Found =
  | { readonly kind: "audio"; readonly reply: Reply }
  | { readonly kind: "hls"; readonly url: URL; readonly playlist: Buffer };

/** The signal aborts unless this succeeds in time. */
type UseFound<T> = (found: Found, signal: AbortSignal) => Promise<T>;

interface Listing {
  readonly kind: "playlist";
  readonly url: URL;
  readonly entries: readonly PlaylistEntry[];
}

interface Link {
  /** Fails if the entry is no web address. */
  readonly url: () => URL;
  readonly depth: number;
}

export interface AddressListOptions extends WebContext {
  /** Whether audio counts as found before any of it has come. */
  readonly needsOnlyHeaders?: boolean;
}

/** The audio behind an address. If that is a playlist, its entries are tried in turn. */
export class AddressList {
  #links: Link[];

  constructor(
    url: URL,
    private readonly options: AddressListOptions,
  ) {
    this.#links = [{ url: () => url, depth: 0 }];
  }

  get hasMore(): boolean {
    return this.#links.length > 0;
  }

  /** Goes on to the next entry with which `use` succeeds. If there is none, it fails as the first one did. */
  openNext<T extends object>(use: UseFound<T>, signal?: AbortSignal): Promise<T> {
    return attempt(OPEN_MS, { ...this.options, signal }, async (opening) => {
      const failures: unknown[] = [];
      while (failures.length < MAX_FAILED_ENTRIES) {
        if (opening.aborted) throw cancelled();
        const link = this.#links.shift();
        if (!link) break;
        try {
          const found = await this.#fetch(link, opening);
          if (found.kind === "playlist") this.#insert(found, link.depth + 1);
          else return await this.#use(found, use, opening);
        } catch (error) {
          failures.push(error);
        }
      }
      throw failures[0];
    });
  }

  #use<T extends object>(found: Found, use: UseFound<T>, signal: AbortSignal): Promise<T> {
    return attempt(OPEN_MS, { ...this.options, signal }, (using) => {
      if (found.kind === "audio") found.reply.closeWith(using);
      return use(found, using);
    });
  }

  #fetch(link: Link, signal: AbortSignal): Promise<Found | Listing> {
    const { options } = this;
    return attempt(this.hasMore ? MIRROR_MS : OPEN_MS, { ...options, signal }, async (fetching) => {
      const reply = await request(link.url(), {
        ...options,
        signal: fetching,
        headers: { "Icy-MetaData": 1 },
      });
      return this.#identify(reply);
    });
  }

  async #identify(reply: Reply): Promise<Found | Listing> {
    const { name, needsOnlyHeaders } = this.options;
    const { url, mimeType = "" } = reply;
    const isCalledPlaylist = PLAYLIST_TYPE.test(mimeType) || hasPlaylistName(url.pathname);
    const isCalledAudio = /^audio\/|\/ogg$/.test(mimeType) || (isStation(reply) && !mimeType);
    const isShort = (reply.length ?? Infinity) < SHORT_BYTES;
    if (needsOnlyHeaders && isCalledAudio && !isCalledPlaylist && !isShort) return { kind: "audio", reply };

    if (mimeType.startsWith("image/")) {
      throw new JoyneryError("not-audio", `${name} is a picture, not audio.`);
    }
    const start = await reply.peek(SNIFF_BYTES);
    if (start.length === 0) throw new JoyneryError("not-audio", `${name} is empty.`);
    if (pcmFormatOf(reply.header("content-type"), start)) return { kind: "audio", reply };
    const kind = kindOfText(start);
    if (kind === "text" && !isCalledPlaylist && /^text\/|json/.test(mimeType)) {
      throw new JoyneryError("not-audio", `${name} is text, not audio or a playlist.`);
    }
    if (!kind || (kind === "text" && !isCalledPlaylist)) return { kind: "audio", reply };

    // A web page is refused by its start, however long it is.
    const playlist = kind === "web-page" ? start : await readPlaylist(reply, name);
    const { entries, isHls } = parsePlaylist(playlist, name);
    return isHls ? { kind: "hls", url, playlist } : { kind: "playlist", url, entries };
  }

  #insert({ url, entries }: Listing, depth: number): void {
    const { name } = this.options;
    if (entries.length === 0) throw new JoyneryError("not-audio", `${name} is an empty playlist.`);
    if (depth > MAX_PLAYLIST_DEPTH) {
      throw new JoyneryError("too-large", `${name} leads through more than ${MAX_PLAYLIST_DEPTH} playlists.`);
    }
    const links = entries.map(({ location }) => ({ url: () => followLink(url, location, name), depth }));
    this.#links = [...links, ...this.#links].slice(0, MAX_ENTRIES);
  }
}

export async function readPlaylist(reply: Reply, name: string): Promise<Buffer> {
  const bytes = await readAtMost(reply.body(), MAX_PLAYLIST_BYTES);
  if (!bytes) throw new JoyneryError("too-large", `${name} is over 1 MB, which is too large for a playlist.`);
  return bytes;
}
