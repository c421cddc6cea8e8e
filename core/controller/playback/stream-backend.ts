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
  #hasSpeakers = false;
  #source: GaplessSource | undefined;
  #lastPosition: QueuePosition | undefined;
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

  get position(): QueuePosition | undefined {
    return this.#source?.positionAt(this.#group.frame) ?? this.#lastPosition;
  }

  async play(from: QueuePosition, cut: AbortSignal): Promise<PlaybackEnd> {
    const { speakers } = this.parts;
    const reasons: unknown[] = [];
    const skip = (entry: Entry, reason: unknown): void => {
      reasons.push(reason);
      this.parts.skip(entry, reason);
    };
    let hasPlayed = false;
    this.#lastPosition = from;
    // With no speaker it only keeps the place, which the next may be able to play.
    let position: QueuePosition | undefined =
      this.isPaused && speakers.states.length === 0
        ? from
        : firstPlayable(this.parts, from, ({ refusal }) => refusal);
    if (!this.#hasSpeakers) speakers.playIn(this.#group);
    this.#hasSpeakers = true;
    while (position) {
      const source: GaplessSource = new GaplessSource(position, { ...this.parts, skip });
      this.#source = source;
      const outcome = await this.#group.play(source, cut).finally(() => {
        this.#lastPosition = this.position;
        this.#source = undefined;
      });
      if (outcome === "deserted") throw speakers.failure(this.#group.members);
      if (cut.aborted) return "stopped";
      hasPlayed ||= this.#group.frame > 0;
      position = this.#positionAfter(source.positionAt(this.#group.frame).entry);
    }
    if (!hasPlayed && reasons.length > 0) throw reasons.at(-1);
    return "finished";
  }

  followQueue(): boolean {
    const canReopen = this.position?.entry.track.totalFrames !== undefined;
    return !canReopen || this.#source?.matchesQueue(this.#group.frame) !== false;
  }

  followSpeakers(): boolean {
    const isOnUndecoded = this.#source !== undefined && this.position?.entry.track.refusal !== undefined;
    return this.parts.speakers.playlistPlayerIds.length === 0 && !isOnUndecoded;
  }

  async close(): Promise<void> {
    if (this.#hasSpeakers) this.parts.speakers.playIn(undefined);
    await this.#group.close();
  }

  #positionAfter(played: Entry): QueuePosition | undefined {
    const { queue, skip } = this.parts;
    let entry = queue.after(played);
    while (entry?.track.refusal) {
      skip(entry, entry.track.refusal);
      entry = queue.after(entry);
    }
    return entry && { entry, frame: 0 };
  }

  #describe(): void {
    const entry = this.position?.entry;
    if (!entry || this.#described === entry) return;
    this.#described = entry;
    void ignoreFailure(this.#sendTags(entry));
  }

  async #sendTags(entry: Entry): Promise<void> {
    const tags = await entry.track.tags();
    if (this.#described === entry) this.#group.describe({ ...tags, title: entry.track.title });
  }
}
