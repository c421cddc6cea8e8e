// What the player is given to play. The client's side is in play-client.ts.
import { isAbsolute } from "node:path";
import * as z from "zod";
import { isSupportedRate, MAX_CHANNELS } from "../audio/limits.ts";
import type { RawFormat } from "../audio/live/raw-format.ts";
import type { SourceFormat } from "../audio/source.ts";
import type { UrlDetails } from "../audio/url-track.ts";
import type { Failure } from "../base/errors.ts";
import { musicSelection, type MusicSelection } from "../controller/music/selection.ts";
import type { PlaybackProgress } from "../controller/playback/playback-record.ts";
import { REACHES } from "../net/reach.ts";
import type { StreamRequest } from "./client-stream.ts";
import { text } from "./schemas.ts";

/** A station, or a file or a playlist on a web server. */
export interface UrlSource extends UrlDetails {
  readonly kind: "url";
  readonly url: string;
}

/** What a queue can hold after the client that gave it has gone. */
export type QueueSource =
  /**
   * A file, a folder or a playlist. `path` is absolute. Messages name it by `typedPath`, if that is given. `title` is
   * the name of a file that has lost its own, as a browser's copy has.
   */
  | { readonly kind: "file"; readonly path: string; readonly typedPath?: string; readonly title?: string }
  | UrlSource
  /** A saved station, by its id or its name. */
  | { readonly kind: "station"; readonly id: string }
  | { readonly kind: "library"; readonly selection: MusicSelection }
  /** PCM without a header, from a file or a named pipe. */
  | { readonly kind: "raw"; readonly path: string; readonly format: RawFormat }
  /** One of `player.inputs`, or else what this computer plays. */
  | { readonly kind: "capture"; readonly input?: string };

/** Audio that only the client can read. The server asks for it piece by piece. */
export interface StreamSource {
  readonly kind: "stream";
  readonly title: string;
  readonly format: SourceFormat;
  /** It comes at a pace of its own, and is wanted at the speakers at once. */
  readonly isLive?: boolean;
  readonly artist?: string;
  readonly album?: string;
  readonly cover?: { readonly mimeType: string; readonly base64: string };
}

export type PlaySource = QueueSource | StreamSource;

export type PlayProgress = PlaybackProgress | StreamRequest;

export interface QueueEdit {
  /** The player whose queue it is. */
  readonly player: string;
  readonly addedCount: number;
  /** The ids of the tracks that left the queue. `undoRemoval` takes any of them. */
  readonly removed: readonly number[];
  /** Why the first of those that were left out cannot be played. */
  readonly refused: readonly Failure[];
  readonly refusedCount: number;
}

/** What a source holds. All but `trackCount` is of its first track. */
export interface SourceFacts {
  readonly title: string;
  readonly artist?: string;
  readonly album?: string;
  readonly durationMs?: number;
  readonly canSeek: boolean;
  readonly trackCount: number;
}

const absolutePath = text.refine(isAbsolute, "The path must be absolute");

const queueSources = [
  z.object({
    kind: z.literal("file"),
    path: absolutePath,
    typedPath: text.optional(),
    title: text.optional(),
  }),
  z.object({
    kind: z.literal("url"),
    url: z.string(),
    reach: z.enum(REACHES).optional(),
    title: z.string().optional(),
    artist: z.string().optional(),
    album: z.string().optional(),
    durationMs: z.number().nonnegative().optional(),
    coverUrl: z.string().optional(),
  }),
  z.object({ kind: z.literal("station"), id: text }),
  z.object({ kind: z.literal("library"), selection: musicSelection }),
  z.object({
    kind: z.literal("raw"),
    path: absolutePath,
    format: z.object({ rate: z.int(), bits: z.int(), channels: z.int() }),
  }),
  z.object({ kind: z.literal("capture"), input: text.optional() }),
] as const;

const streamSource = z.object({
  kind: z.literal("stream"),
  title: z.string(),
  format: z.object({
    rate: z.int().refine(isSupportedRate, "The rate must be from 8,000 to 192,000"),
    channels: z.int().min(1).max(MAX_CHANNELS),
    channelMask: z.uint32().optional(),
    fits16Bits: z.boolean(),
  }),
  isLive: z.boolean().optional(),
  artist: z.string().optional(),
  album: z.string().optional(),
  cover: z.object({ mimeType: text, base64: z.base64() }).optional(),
});

export const queueSource: z.ZodType<QueueSource, QueueSource> = z.discriminatedUnion("kind", queueSources);
export const playSource: z.ZodType<PlaySource, PlaySource> = z.discriminatedUnion("kind", [
  ...queueSources,
  streamSource,
]);
