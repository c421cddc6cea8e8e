import { framesIn, type AudioSource } from "../../audio/source.ts";
import { copyOfTrack, type Track } from "../../audio/track.ts";
import { deviceName } from "../device.ts";
import type { PlaybackEnd } from "./playback-backend.ts";
import type { PlayerState, TrackSummary } from "./player-state.ts";
import type { Player, PlayOptions } from "./player.ts";

export type PlaybackProgress =
  /** It comes first. `player` is the id by which this playback can be paused. */
  | { readonly kind: "accepted"; readonly player: string }
  /** A track has begun on the speakers of these names. */
  | { readonly kind: "track"; readonly title: string; readonly speakers: readonly string[] }
  | {
      readonly kind: "position";
      readonly positionMs: number;
      readonly durationMs?: number;
      readonly isPaused: boolean;
    }
  /** Trouble that it carries on from. */
  | { readonly kind: "warning"; readonly message: string };

export interface PlaybackResult {
  readonly end: PlaybackEnd;
  /** The names of those that played. */
  readonly speakers: readonly string[];
  /** `seconds` is how far the track was read, which is a little ahead of what was heard if it was cut short. */
  readonly played: readonly { readonly title: string; readonly seconds: number }[];
  /** The titles of the tracks that could not be played. */
  readonly skipped: readonly string[];
}

interface TrackRecord {
  readonly track: Track;
  entryId?: number;
  seconds: number;
  wasReached: boolean;
  wasSkipped: boolean;
}

/** Notes what a player makes of a list of tracks, and reports it as it goes. */
export class PlaybackRecord {
  readonly #tracks: readonly TrackRecord[];
  /** By id, in the order in which they were chosen. */
  readonly #speakers = new Map<string, { name: string; wasHeard: boolean }>();
  #announcedId: number | undefined;

  constructor(
    private readonly player: Player,
    tracks: readonly Track[],
    private readonly report: (progress: PlaybackProgress) => void,
  ) {
    this.#tracks = tracks.map(recordOf);
    player.changed.on((state) => this.#observe(state));
    player.skipped.on((track) => {
      const record = this.#tracks.find((each) => each.track === track);
      if (record) record.wasSkipped = true;
    });
  }

  play(speakerIds: readonly string[], options: PlayOptions): Promise<PlaybackEnd> {
    const tracks = this.#tracks.map(({ track }) => track);
    const playing = this.player.play(tracks, speakerIds, options);
    const entryIds = new Map(this.player.tracks.entries.map(({ id, track }) => [track, id]));
    for (const record of this.#tracks) record.entryId = entryIds.get(record.track);
    return playing;
  }

  result(end: PlaybackEnd): PlaybackResult {
    // A speaker that plays a list by itself can get through a short track without a word.
    const hasPlayedList = end === "finished" && this.player.speakers.playlistPlayerIds.length > 0;
    const unseenIds = hasPlayedList ? this.player.queue.map(({ id }) => id) : [];
    const played = this.#tracks.filter(
      ({ wasSkipped, wasReached, entryId }) =>
        !wasSkipped && (wasReached || unseenIds.some((id) => id === entryId)),
    );
    return {
      end,
      speakers: [...this.#speakers.values()].filter(({ wasHeard }) => wasHeard).map(({ name }) => name),
      played: played.map(({ track, seconds }) => ({ title: track.title, seconds })),
      skipped: this.#tracks.filter(({ wasSkipped }) => wasSkipped).map(({ track }) => track.title),
    };
  }

  #observe(state: PlayerState): void {
    for (const { id, status } of state.speakers) {
      const wasHeard = status === "ready" || this.#speakers.get(id)?.wasHeard === true;
      this.#speakers.set(id, { name: this.#nameOf(id), wasHeard });
    }
    const { phase, track, positionMs } = state;
    if (!track || (phase !== "playing" && phase !== "paused")) return;
    if (phase === "playing" && this.#announcedId !== track.id) this.#announce(track, state);
    this.report({ kind: "position", positionMs, durationMs: track.durationMs, isPaused: phase === "paused" });
  }

  #announce({ id, title }: TrackSummary, state: PlayerState): void {
    this.#announcedId = id;
    const record = this.#tracks.find(({ entryId }) => entryId === id);
    const speakers = state.speakers.filter(({ problem }) => !problem).map((each) => this.#nameOf(each.id));
    if (!record || record.wasSkipped) return;
    record.wasReached = true;
    if (speakers.length > 0) this.report({ kind: "track", title, speakers });
  }

  #nameOf(id: string): string {
    return deviceName(this.player.speakers.device(id));
  }
}

/** Its track notes how far it is read, as a pipe does not tell its length beforehand. */
function recordOf(original: Track): TrackRecord {
  async function open(fromMs: number, signal?: AbortSignal): Promise<AudioSource> {
    const source = await original.open(fromMs, signal);
    const { rate, channels } = source.format;
    let frames = framesIn(source.format, fromMs);
    record.wasReached = true;
    return {
      format: source.format,
      isLive: source.isLive,
      warned: source.warned,
      async read(wanted) {
        const samples = await source.read(wanted);
        frames += samples.length / channels;
        record.seconds = Math.round((1000 * frames) / rate) / 1000;
        return samples;
      },
      close: () => source.close(),
      get tags() {
        return source.tags;
      },
      get isCutOff() {
        return source.isCutOff;
      },
    };
  }

  const record: TrackRecord = {
    track: copyOfTrack(original, { open }),
    seconds: Math.round(original.durationMs ?? 0) / 1000,
    wasReached: false,
    wasSkipped: false,
  };
  return record;
}
