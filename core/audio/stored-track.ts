import { resolve } from "node:path";
import * as z from "zod";
import { REACHES } from "../net/reach.ts";
import { describedTrack } from "./file-track.ts";
import type { Track } from "./track.ts";
import { titleOfUrl, urlTrack } from "./url-track.ts";

/** A track in a stored file. It has all that a list shows, so that restoring it reads no music. */
export const storedTrack = z.object({
  title: z.string(),
  artist: z.string().optional(),
  album: z.string().optional(),
  // JSON has no infinity, and one damaged header must not make the whole file unreadable.
  durationMs: z.number().nonnegative().optional().catch(undefined),
  source: z.union([
    z.url({ protocol: /^https?$/ }),
    z.object({ path: z.string(), mimeType: z.string(), extension: z.string(), codec: z.string().optional() }),
  ]),
  reach: z.enum(REACHES).optional(),
  coverUrl: z
    .url({ protocol: /^https?$/ })
    .optional()
    .catch(undefined),
});

export type StoredTrack = z.infer<typeof storedTrack>;

/** A pipe or captured sound cannot be stored. */
export function storeTrack(track: Track): StoredTrack | undefined {
  const { title, artist, album, durationMs, source, reach, coverUrl } = track;
  if (!source) return undefined;
  const stored = source instanceof URL ? source.href : { ...source, path: resolve(source.path) };
  return { title, artist, album, durationMs, source: stored, reach, coverUrl };
}

export function restoreTrack({ source, ...tags }: StoredTrack): Track {
  if (typeof source !== "string") return describedTrack({ ...tags, file: source });
  // A name that was only made from the address gives way to the file's own.
  const isMadeUp = tags.title === titleOfUrl(new URL(source));
  return urlTrack(source, { ...tags, title: isMadeUp ? undefined : tags.title });
}
