import { basename } from "node:path";
import { unescape } from "node:querystring";
import { hasCode, JoyneryError } from "../base/errors.ts";
import { parseUrl } from "../base/url.ts";
import { readMetadata, typeOfContainer, type Media } from "./media.ts";
import { fileTrack, type Track } from "./track.ts";
import { unlessGarbled } from "./wav/code-pages.ts";
import { CompressedAsPcm } from "./wav/refusals.ts";

const MAX_URL_LENGTH = 2_048;
/** Joynery reads no sample of these tracks, so their positions are counted in milliseconds. */
const MILLISECONDS = { rate: 1_000, channels: 1, fits16Bits: true };

export type MediaTrack = Track & { readonly media: Media };

function undecoded(media: Media, refusal: JoyneryError): MediaTrack {
  return {
    media,
    refusal,
    title: media.title,
    format: MILLISECONDS,
    totalFrames: media.durationMs,
    tags: async () => ({}),
    open: () => Promise.reject(refusal),
  };
}

/** A WAV file, or one that only a speaker can decode, such as MP3 or FLAC. Fails now if it is neither. */
export async function anyFileTrack(path: string, name = basename(path), shownPath = path): Promise<Track> {
  try {
    return await fileTrack(path, name, shownPath);
  } catch (error) {
    if (!hasCode(error, "unsupported-audio") || error instanceof CompressedAsPcm) throw error;
    const { format, common } = (await readMetadata(path, { duration: true, skipCovers: true })) ?? {};
    const type = typeOfContainer(format?.container);
    if (!type || !format?.sampleRate) throw error;
    const [title, artist, album] = [common?.title, common?.artist, common?.album].map(unlessGarbled);
    const durationMs = format.duration ? Math.round(1_000 * format.duration) : undefined;
    return undecoded({ title: title || name, artist, album, durationMs, source: { path, ...type } }, error);
  }
}

/** Joynery never fetches it: the speaker does. */
export function urlTrack(text: string): MediaTrack {
  const url = parseUrl(text.trim());
  if (!url || !["http:", "https:"].includes(url.protocol)) {
    throw new JoyneryError("invalid-value", "Give an address that starts with http:// or https://.");
  }
  if (url.href.length > MAX_URL_LENGTH) {
    throw new JoyneryError("too-large", `An address can have ${MAX_URL_LENGTH} characters.`);
  }
  const title = titleOfUrl(url);
  const refusal = `${title} is a web address, and this speaker cannot fetch one. Download it as WAV first.`;
  return undecoded({ title, source: url }, new JoyneryError("unsupported-audio", refusal));
}

/** Leaves out the password and the query, which may be secret. */
export const titleOfUrl = (url: URL): string => unescape(url.pathname.split("/").at(-1) ?? "") || url.host;
