import { Emitter } from "../../base/emitter.ts";
import { ignoreFailure } from "../../base/log.ts";
import { Group } from "../../services/stream/source/group.ts";
import {
  firstPlayable,
  type PlaybackBackend,
  type PlaybackBackendParts,
  type PlaybackEnd,
} from "./playback-backend.ts";
import { GaplessSource, type QueuePosition } from "./gapless-source.ts";
import type { Entry } from "./queue.ts";

/** Decodes the queue here, and streams its samples to the chosen sinks. */
export class StreamBackend implements PlaybackBackend {
  readonly changed = new Emitter();
  readonly #group: Group;
  #isEnlisted = false;
  #programme: GaplessSource | undefined;
  #lastCue: QueuePosition | undefined;
  #described: Entry | undefined;

  constructor(private readonly parts: PlaybackBackendParts) {
    this.#group = new Group(parts.clock);
    this.#group.changed.on(() => {
      this.#describe();
      this.changed.emit();
    });
  }

  get isPaused(): boolean {
    return this.#group.isPaused;
  }

  set isPaused(isPaused: boolean) {
    this.#group.isPaused = isPaused;
  }

  get isSounding(): boolean {
    return this.#group.isSounding;
  }

  get cue(): QueuePosition | undefined {
    return this.#programme?.cueAt(this.#group.frame) ?? this.#lastCue;
  }

  async play(from: QueuePosition, cut: AbortSignal): Promise<PlaybackEnd> {
    const { speakers } = this.parts;
    const reasons: unknown[] = [];
    const skip = (entry: Entry, reason: unknown): void => {
      reasons.push(reason);
      this.parts.skip(entry, reason);
    };
    let hasPlayed = false;
    this.#lastCue = from;
    // With no speaker it only keeps the place, which the next may be able to play.
    let cue: QueuePosition | undefined =
      this.isPaused && speakers.states.length === 0
        ? from
        : firstPlayable(this.parts, from, ({ refusal }) => refusal);
    if (!this.#isEnlisted) speakers.playIn(this.#group);
    this.#isEnlisted = true;
    while (cue) {
      const programme: GaplessSource = (this.#programme = new GaplessSource(cue, { ...this.parts, skip }));
      const outcome = await this.#group.play(programme, cut).finally(() => {
        this.#lastCue = this.cue;
        this.#programme = undefined;
      });
      if (outcome === "deserted") throw speakers.failure(this.#group.members);
      if (cut.aborted) return "stopped";
      hasPlayed ||= this.#group.frame > 0;
      cue = this.#cueAfter(programme.cueAt(this.#group.frame).entry);
    }
    if (!hasPlayed && reasons.length > 0) throw reasons.at(-1);
    return "finished";
  }

  followQueue(): boolean {
    const canReopen = this.cue?.entry.track.totalFrames !== undefined;
    return !canReopen || this.#programme?.matchesQueue(this.#group.frame) !== false;
  }

  followSpeakers(): boolean {
    const isOnUndecoded = this.#programme !== undefined && this.cue?.entry.track.refusal !== undefined;
    return this.parts.speakers.playlistPlayers.length === 0 && !isOnUndecoded;
  }

  async close(): Promise<void> {
    if (this.#isEnlisted) this.parts.speakers.playIn(undefined);
    await this.#group.close();
  }

  #cueAfter(played: Entry): QueuePosition | undefined {
    const { queue, skip } = this.parts;
    let entry = queue.after(played);
    for (; entry?.track.refusal; entry = queue.after(entry)) skip(entry, entry.track.refusal);
    return entry && { entry, frame: 0 };
  }

  #describe(): void {
    const entry = this.cue?.entry;
    if (!entry || this.#described === entry) return;
    this.#described = entry;
    const { track } = entry;
    void ignoreFailure(
      track
        .tags()
        .then((tags) => this.#described === entry && this.#group.describe({ ...tags, title: track.title })),
    );
  }
}
