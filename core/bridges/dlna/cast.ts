import type { PlaybackResult, PlayerSummary, PlayProgress, Reach, UrlSource } from "../../api/types.ts";
import { hasCode, messageOf } from "../../base/errors.ts";
import { ignoreFailure } from "../../base/log.ts";
import type { DescribedTrack } from "./didl.ts";
import {
  isActive,
  modeOf,
  PLAY_MODES,
  speakersOf,
  stateOf,
  type Playable,
  type PlayMode,
  type TransportView,
} from "./playable.ts";
import { PlayerMusic } from "./player-music.ts";
import type { RendererParts } from "./renderer-parts.ts";
import { transportFault } from "./transport-faults.ts";

/** A track that ends within this of its length has played through. */
const END_TOLERANCE_MS = 2_000;

export interface CastTrack extends DescribedTrack {
  /** That of the controller which named it. */
  readonly reach: Reach;
}

interface CastParts extends RendererParts {
  /** The speakers to start on. */
  readonly speakerIds: () => readonly string[];
  readonly onEnd: () => void;
}

/** From Play until the temporary player has gone. */
interface Playback {
  playerId?: string;
  /** As it was last seen while it was active. */
  music?: PlayerMusic;
  trackId?: number;
  nextId?: number;
  hasWarned?: boolean;
  ended?: Promise<void>;
}

export function sourceOf({ url, reach, title, artist, album, durationMs, coverUrl }: CastTrack): UrlSource {
  return { kind: "url", url, reach, title, artist, album, durationMs, coverUrl };
}

/** What a controller has given a renderer. It plays in a temporary player, so the person's queues stay as they are. */
export class Cast implements Playable {
  /** Other music has taken its speakers. */
  isDisplaced = false;
  #track: CastTrack;
  #next: CastTrack | undefined;
  #startMs = 0;
  #mode: PlayMode = "NORMAL";
  #hasFailed = false;
  #playback: Playback | undefined;

  constructor(
    track: CastTrack,
    private readonly parts: CastParts,
  ) {
    this.#track = track;
  }

  get view(): TransportView {
    const playing = this.#playback?.music?.view;
    const track = { ...this.#track, ...playing?.track, url: this.#track.url };
    return {
      state: playing?.state ?? (this.#playback ? "TRANSITIONING" : "STOPPED"),
      hasFailed: this.#hasFailed,
      track,
      nextTrack: this.#next,
      positionMs: playing?.positionMs ?? this.#startMs,
      mode: this.#mode,
      hasNext: this.#next !== undefined,
      hasPrevious: track.durationMs !== undefined,
    };
  }

  /** Those that it is playing on, which the person can change. */
  get speakerIds(): readonly string[] | undefined {
    const music = this.#playback?.music;
    return music && speakersOf(music.player);
  }

  follow(players: readonly PlayerSummary[]): void {
    const playback = this.#playback;
    const player = players.find(({ id }) => id === playback?.playerId);
    if (!playback || !player?.track) return;
    const { id } = player.track;
    playback.trackId ??= id;
    if (id === playback.nextId) {
      this.#remove(playback, playback.trackId);
      playback.trackId = id;
      playback.nextId = undefined;
      this.#advance();
    }
    if (!isActive(stateOf(player))) return;
    playback.music = new PlayerMusic(this.parts.api, player);
    this.#mode = modeOf(player);
    if (playback.nextId !== undefined && !player.hasNext) {
      // The person has taken it out of the queue.
      playback.nextId = undefined;
      this.#next = undefined;
    }
  }

  /** Resolves when the player has taken it on. What goes wrong later shows in the view. */
  async play(): Promise<void> {
    if (this.#playback) return this.#playback.music?.play();
    const playback: Playback = {};
    this.#playback = playback;
    this.#hasFailed = false;
    await new Promise<void>((resolve) => {
      playback.ended = this.#playToEnd(playback, resolve).finally(resolve);
    });
    if (playback.playerId === undefined) throw transportFault("notAvailable");
    await this.#queueNext();
  }

  async pause(): Promise<void> {
    await this.#playback?.music?.pause();
  }

  async stop(): Promise<void> {
    const playback = this.#playback;
    this.#playback = undefined;
    this.#startMs = 0;
    this.#hasFailed = false;
    if (playback?.playerId === undefined) return;
    // It may just have ended by itself.
    await ignoreFailure(this.parts.api.player.stop({ player: playback.playerId }));
    await playback.ended;
  }

  async seek(positionMs: number): Promise<void> {
    if (this.#playback) await this.#playback.music?.seek(positionMs);
    else this.#startMs = positionMs;
  }

  async next(): Promise<void> {
    if (this.#playback) await this.#playback.music?.next();
    else this.#advance();
  }

  /** A track that has played is not kept. */
  previous(): Promise<void> {
    return this.seek(0);
  }

  async setMode(mode: PlayMode): Promise<void> {
    await this.#playback?.music?.setMode(mode);
    this.#mode = mode;
  }

  async setNext(track: CastTrack | undefined): Promise<void> {
    // Some controllers repeat it, and a new entry would break into sound that has been read ahead.
    if (track && track.url === this.#next?.url) return;
    const playback = this.#playback;
    this.#next = track;
    if (!playback) return;
    this.#remove(playback, playback.nextId);
    playback.nextId = undefined;
    await this.#queueNext();
  }

  #advance(): void {
    this.#track = this.#next ?? this.#track;
    this.#next = undefined;
    this.#startMs = 0;
  }

  async #queueNext(): Promise<void> {
    const playback = this.#playback;
    if (playback?.playerId === undefined || !this.#next) return;
    const request = { player: playback.playerId, source: sourceOf(this.#next) };
    // If the player has just ended, the track stays the next one.
    playback.nextId = await this.parts.api.player.addNext(request).catch(() => undefined);
  }

  #remove({ playerId }: Playback, trackId: number | undefined): void {
    if (playerId === undefined || trackId === undefined) return;
    void ignoreFailure(this.parts.api.player.removeTracks({ player: playerId, tracks: [trackId] }));
  }

  async #playToEnd(playback: Playback, onAccepted: () => void): Promise<void> {
    const { api, closed, speakerIds, warn, onEnd } = this.parts;
    const onProgress = (progress: PlayProgress): void => {
      if (progress.kind === "accepted") {
        playback.playerId = progress.player;
        onAccepted();
      } else if (progress.kind === "warning") {
        playback.hasWarned = true;
        warn(progress.message);
      }
    };
    const request = {
      sources: [sourceOf(this.#track)],
      ids: [...speakerIds()],
      positionMs: this.#startMs,
      ...PLAY_MODES[this.#mode],
    };
    let hasFailed: boolean;
    try {
      hasFailed = wasCutShort(playback, await api.player.play(request, { signal: closed, onProgress }));
    } catch (error) {
      this.isDisplaced = hasCode(error, "speaker-taken");
      hasFailed = !this.isDisplaced && !closed.aborted;
      if (hasFailed) warn(messageOf(error));
    }
    if (this.#playback !== playback) return;
    this.#playback = undefined;
    this.#startMs = 0;
    this.#hasFailed = hasFailed;
    onEnd();
  }
}

/** The player plays what came of a file whose server has died, and only warns. */
function wasCutShort({ hasWarned, music }: Playback, { end }: PlaybackResult): boolean {
  if (end !== "finished" || !hasWarned) return false;
  const { positionMs = 0, track } = music?.player ?? {};
  return positionMs < (track?.durationMs ?? Infinity) - END_TOLERANCE_MS;
}
