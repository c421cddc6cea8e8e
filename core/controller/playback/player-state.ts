import type { Tags } from "../../audio/source.ts";
import type { Failure } from "../../base/errors.ts";
import type { PlaybackEnd } from "./playback-backend.ts";
import type { Entry, RepeatMode } from "./queue.ts";
import type { Sleep } from "./sleep-timer.ts";
import type { SpeakerState } from "./speakers.ts";
import type { TestSoundState } from "./test-sound.ts";

export interface TrackSummary {
  readonly id: number;
  readonly title: string;
  readonly artist?: string;
  /** For a station that tells its titles, the station's name. */
  readonly album?: string;
  readonly durationMs?: number;
  /** It is this computer's own sound, or one of its inputs. */
  readonly isCapture?: true;
}

export type PlayerPhase = "idle" | "starting" | "playing" | "paused" | PlaybackEnd | "failed";

/**
 * Whose a player is. The person's `queue` lasts, and is stored. A `temporary` player or an `announcement` is a
 * command's or a program's, and goes when it ends. A `speaker` is playing its own playlist, whoever gave it that.
 */
export type PlayerKind = "queue" | "temporary" | "announcement" | "speaker";

export interface PlayerState {
  readonly id: string;
  readonly kind: PlayerKind;
  readonly phase: PlayerPhase;
  readonly track?: TrackSummary;
  readonly positionMs: number;
  readonly hasNext: boolean;
  readonly isShuffled: boolean;
  readonly repeat: RepeatMode;
  readonly sleep?: Sleep;
  /** An announcement has some or all of its speakers. */
  readonly isInterrupted?: true;
  /** A speaker is playing its own playlist, and fetches none of it from this computer. */
  readonly isIndependent?: true;
  readonly speakers: readonly SpeakerState[];
  readonly testSound?: TestSoundState;
}

/** One of the players that a controller has. */
export interface PlayerSummary extends Omit<PlayerState, "speakers" | "testSound"> {
  /** One that `isTaken` has gone over to other music, while the rest play on. */
  readonly speakers: readonly { readonly id: string; readonly name: string; readonly isTaken?: true }[];
  /** Why its phase is `failed`. */
  readonly failure?: Failure;
}

/** `tags` are what a station says is on. */
export function summarizeTrack({ id, track }: Entry, tags?: Tags): TrackSummary {
  return {
    id,
    title: tags?.title ?? track.title,
    artist: tags?.artist ?? track.artist,
    album: tags?.album ?? track.album,
    durationMs: track.durationMs,
    isCapture: track.isCapture,
  };
}
