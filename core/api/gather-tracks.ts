// Turns what a client gives to play into tracks.
import { randomInt } from "node:crypto";
import { basename } from "node:path";
import { expandPath, type LeftOut } from "../audio/expand.ts";
import { describedTrack } from "../audio/file-track.ts";
import { captureTrack } from "../audio/live/capture.ts";
import { rawTrack } from "../audio/live/raw.ts";
import { pipeTrack, type Track } from "../audio/track.ts";
import { checkedUrlTrack, titleOfAddress } from "../audio/url-track.ts";
import { JoyneryError } from "../base/errors.ts";
import { MAX_QUEUE_LENGTH } from "../controller/playback/queue.ts";
import { ClientStream, type StreamRequest } from "./client-stream.ts";
import type { Context, HostScope } from "./declare.ts";
import type { PlaySource, QueueSource, SourceFacts, StreamSource } from "./play-sources.ts";

/** A folder of damaged files is told as so many, and a count. */
export const MAX_NAMED = 20;

export interface Gathered {
  readonly tracks: Track[];
  readonly leftOut: LeftOut[];
}

interface GatherOptions {
  readonly signal: AbortSignal;
  /** How many tracks the queue has room for. */
  readonly room?: number;
  /** For a shuffle: of a selection that does not fit, it takes tracks from all over. */
  readonly picksAtRandom?: boolean;
  /** Passes a request on to the client that gave a stream. */
  readonly ask?: (request: StreamRequest) => void;
}

/** One source that cannot be played does not hold back the others. If none can, it fails as the first did. */
export async function gatherTracks(
  sources: readonly PlaySource[],
  scope: HostScope,
  { signal, room = MAX_QUEUE_LENGTH, picksAtRandom, ask = () => {} }: GatherOptions,
): Promise<Gathered> {
  const tracks: Track[] = [];
  const leftOut: LeftOut[] = [];
  let beyondLimit = 0;
  for (const [index, source] of sources.entries()) {
    if (source.kind === "file") {
      const { path, typedPath, title = basename(typedPath ?? path) } = source;
      const limit = room - tracks.length;
      const expansion = await expandPath(path, { name: title, shownPath: typedPath, limit, signal });
      tracks.push(...expansion.tracks);
      for (const each of expansion.leftOut) leftOut.push(each);
      beyondLimit += expansion.beyondLimit;
      continue;
    }
    try {
      const found =
        source.kind === "stream" ? [streamTrack(source, index, ask)] : await tracksOf(source, scope);
      const space = room - tracks.length;
      const fitting = picksAtRandom ? sample(found, space) : found.slice(0, space);
      tracks.push(...fitting);
      beyondLimit += found.length - fitting.length;
    } catch (error) {
      if (!(error instanceof JoyneryError)) throw error;
      leftOut.push({
        name: source.kind === "url" ? titleOfAddress(source.url) : `source ${index + 1}`,
        error,
      });
    }
  }
  if (beyondLimit > 0) leftOut.push(noRoomFor(beyondLimit));
  if (tracks.length > 0) return { tracks, leftOut };
  throw nothingToPlay(leftOut);
}

export async function inspectSource(source: QueueSource, context: Context): Promise<SourceFacts> {
  const { signal } = context;
  const { tracks } = await gatherTracks([source], context, { signal });
  const [first] = tracks;
  if (!first) throw nothingToPlay([]);
  if (first.source instanceof URL) (await first.open(0, signal)).close();
  const { title, artist, album, durationMs } = first;
  return { title, artist, album, durationMs, canSeek: durationMs !== undefined, trackCount: tracks.length };
}

function nothingToPlay([first, ...others]: readonly LeftOut[]): JoyneryError {
  if (!first) return new JoyneryError("invalid-value", "There is nothing in that to play.");
  if (others.length === 0) return first.error;
  const message = `${first.error.message} Another ${others.length} cannot be played either.`;
  const reasons = others.slice(0, MAX_NAMED).map(({ error }) => error.message);
  return new JoyneryError(first.error.code, message, { cause: new Error(reasons.join("\n")) });
}

/** So many of the tracks, in their order. Each has the same chance. */
function sample(tracks: readonly Track[], count: number): Track[] {
  const picked: Track[] = [];
  for (const [index, track] of tracks.entries()) {
    if (randomInt(tracks.length - index) < count - picked.length) picked.push(track);
  }
  return picked;
}

async function tracksOf(
  source: Exclude<QueueSource, { kind: "file" }>,
  { host, controller }: HostScope,
): Promise<Track[]> {
  switch (source.kind) {
    case "url":
      return [checkedUrlTrack(source.url, source)];
    case "station":
      return [await controller.stations.track(source.id)];
    case "library":
      return (await host.music.select(source.selection)).map((file) => describedTrack(file));
    case "raw":
      return [rawTrack(source.path, source.format)];
    case "capture":
      return [await triedCapture(source.input)];
  }
}

/** An input that cannot be opened must fail before any room's music is stopped for it. */
async function triedCapture(input: string | undefined): Promise<Track> {
  const track = captureTrack(input);
  const trial = await track.open(0);
  trial.close();
  return { ...track, isCapture: true };
}

function streamTrack(source: StreamSource, index: number, ask: (request: StreamRequest) => void): Track {
  const { title, artist, album } = source;
  const cover = source.cover && {
    mimeType: source.cover.mimeType,
    bytes: Buffer.from(source.cover.base64, "base64"),
  };
  return pipeTrack(new ClientStream(source, index, ask), title, { artist, album, cover });
}

function noRoomFor(count: number): LeftOut {
  const name = count === 1 ? "1 more track" : `${count.toLocaleString("en")} more tracks`;
  const limit = MAX_QUEUE_LENGTH.toLocaleString("en");
  return {
    name,
    error: new JoyneryError("too-large", `A queue holds ${limit} tracks, so ${name} did not fit.`),
  };
}
