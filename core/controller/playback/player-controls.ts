import type { Track } from "../../audio/track.ts";
import type { Emitter } from "../../base/emitter.ts";
import type { Awaitable } from "../../rpc/interface.ts";
import type { Device } from "../device.ts";
import type { PlayerKind, PlayerState, TrackSummary } from "./player-state.ts";
import type { RepeatMode } from "./queue.ts";
import type { SleepRequest } from "./sleep-timer.ts";

/** After the track that is on, or at the end. */
export type QueuePlace = "next" | "last";

/** What a person sees of a player and does with it, whether the queue is Joynery's or a speaker's own. */
export interface PlayerControls {
  readonly id: string;
  readonly kind: PlayerKind;
  readonly changed: Emitter<PlayerState>;
  readonly queueChanged: Emitter;
  readonly state: PlayerState;
  readonly queue: readonly TrackSummary[];
  /** Its speakers. */
  readonly devices: readonly Device[];
  /** It is starting, playing or paused. */
  readonly isActive: boolean;
  /** Why playing last failed, until it is started again. */
  readonly failure?: unknown;
  /** As a `data:` URL. */
  cover(trackId: number): Awaitable<string | undefined>;
  /** Plays from a track, or else from where it was left. While it is active, use `jumpTo` and `resume`. */
  start(trackId?: number): Promise<unknown>;
  jumpTo(trackId: number): Awaitable<void>;
  resume(): Awaitable<void>;
  pause(): Awaitable<void>;
  stop(options?: { readonly keepsPosition?: boolean }): Awaitable<void>;
  seek(positionMs: number): Awaitable<void>;
  /** False if there is no next track. */
  next(): Awaitable<boolean>;
  previous(): Awaitable<void>;
  /** Returns the id of the first that was added. */
  enqueue(tracks: readonly Track[], place: QueuePlace): Awaitable<number | undefined>;
  move(trackId: number, toIndex: number): Awaitable<void>;
  remove(trackIds: readonly number[]): Awaitable<void>;
  /** Takes back the removal or the replacement that this track was part of. It starts nothing. */
  undo(trackId: number): Awaitable<void>;
  setShuffle(isOn: boolean): Awaitable<void>;
  setRepeat(mode: RepeatMode): Awaitable<void>;
  setSleep(request: SleepRequest): void;
  /** Resolves when the speakers that left are free for another player. */
  chooseSpeakers(deviceIds: readonly string[]): Promise<void>;
}

export const isSounding = (player: PlayerControls): boolean =>
  player.isActive && player.state.phase !== "paused";
