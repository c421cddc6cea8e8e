import { resolve } from "node:path";
import * as z from "zod";
import { describedTrack } from "./file-track.ts";
import type { Track } from "./track.ts";
import { urlTrack } from "./url-track.ts";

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
});

export type StoredTrack = z.infer<typeof storedTrack>;

/** A pipe or captured sound cannot be stored. */
export function storeTrack({ title, artist, album, durationMs, source }: Track): StoredTrack | undefined {
  if (!source) return undefined;
  const stored = source instanceof URL ? source.href : { ...source, path: resolve(source.path) };
  return { title, artist, album, durationMs, source: stored };
}

export function restoreTrack({ source, ...tags }: StoredTrack): Track {
  return typeof source === "string" ? urlTrack(source, tags) : describedTrack({ ...tags, file: source });
}
