import type { HostOptions } from "../app/app-host.ts";
import { FeedAborted, feedSource, type Feed, type FeedEnd } from "../audio/feed.ts";
import type { Tags } from "../audio/source.ts";
import { hasCode, messageOf } from "../base/errors.ts";
import { ignoreFailure } from "../base/log.ts";
import { systemClock } from "../net/clock.ts";
import type { Codec } from "../services/stream/capabilities.ts";
import type { Api } from "./client.ts";
import { openClient } from "./open-controller.ts";
import { playInputs, streamInput, type PlayInput } from "./play-client.ts";
import type { PlaybackProgress, PlaybackResult } from "./types.ts";

export interface FeedOptions {
  /** Each a speaker's name, device id, app id or bus name. */
  readonly to: readonly string[];
  /** `raw` unless given. A speaker that lacks the codec gets raw. */
  readonly codec?: Codec;
  /** For speakers that show them. */
  readonly tags?: Tags;
  /** From `openController`. The feed plays through it, and leaves it open. Without it, the feed works alone. */
  readonly controller?: Api;
  /** Network interfaces; `lo` keeps all traffic on this computer. All unless given. A `controller` has its own. */
  readonly interfaces?: readonly string[];
  /** Told of trouble that the stream carries on from, such as one speaker of several dropping out. */
  readonly onWarning?: (message: string) => void;
}

export interface FeedStream {
  /** True until the feed has been told how it finished. */
  readonly isActive: boolean;
  /** Never rejects: `finish` gets the error. */
  readonly finished: Promise<FeedEnd>;
  pause(): void;
  resume(): void;
  stop(): Promise<FeedEnd>;
}

/** Plays a feed on speakers. Resolves once they are found, and rejects if one is not. */
export function playFeed(feed: Feed, options: FeedOptions): Promise<FeedStream> {
  return playFeedWith({}, feed, options);
}

/**
 * Lets a test choose the clock and the network.
 * @internal
 */
export async function playFeedWith(own: HostOptions, feed: Feed, options: FeedOptions): Promise<FeedStream> {
  const { tags } = options;
  const input = streamInput(feedSource(feed, own.clock ?? systemClock), tags?.title ?? "Stream", tags);
  const { api, release } = await controllerFor(options, own);
  const stopping = new AbortController();
  const { player, playing } = await begin(api, input, options, stopping.signal).catch(
    async (error: unknown) => {
      await release();
      throw error;
    },
  );

  let isActive = true;
  async function finish(how: FeedEnd, error?: Error): Promise<FeedEnd> {
    await release();
    isActive = false;
    feed.finish?.(how, error);
    return how;
  }

  function fail(error: unknown): Promise<FeedEnd> {
    if (error instanceof FeedAborted) return finish("aborted");
    // The program has closed its controller.
    if (hasCode(error, "cancelled") && options.controller) return finish("stopped");
    return finish("failed", error instanceof Error ? error : new Error(messageOf(error)));
  }

  const finished = playing.then(({ end }) => finish(end === "finished" ? "complete" : "stopped"), fail);
  return {
    get isActive() {
      return isActive;
    },
    finished,
    // These fail only once the playback has ended, which `finished` tells.
    pause() {
      void ignoreFailure(api.player.pause({ player }));
    },
    resume() {
      void ignoreFailure(api.player.resume({ player }));
    },
    stop() {
      stopping.abort();
      return finished;
    },
  };
}

/** A controller of the feed's own stores nothing, and takes no setting from the environment. */
async function controllerFor({ controller, interfaces, onWarning }: FeedOptions, own: HostOptions) {
  if (controller) return { api: controller, release: async () => {} };
  const api = await openClient({
    alone: true,
    onWarning,
    own: { interfaces, dataDir: undefined, wifi: undefined, ...own },
  });
  return { api, release: () => api.close() };
}

/** Resolves when the speakers are found and the playback has a player. */
async function begin(
  api: Api,
  input: PlayInput,
  { to, codec, onWarning }: FeedOptions,
  signal: AbortSignal,
): Promise<{ player: string; playing: Promise<PlaybackResult> }> {
  const devices = await Promise.all(to.map((query) => api.devices.find({ query })));
  const ids = devices.map(({ id }) => id);
  return new Promise((resolve, reject) => {
    const onProgress = (progress: PlaybackProgress): void => {
      if (progress.kind === "accepted") resolve({ player: progress.player, playing });
      else if (progress.kind === "warning") onWarning?.(progress.message);
    };
    const playing = playInputs(api, [input], { ids, codec, signal, onProgress });
    playing.catch(reject);
  });
}
