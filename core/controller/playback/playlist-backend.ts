import { copyOfTrack, type Track } from "../../audio/track.ts";
import { getOrCreate } from "../../base/collections.ts";
import { Emitter } from "../../base/emitter.ts";
import { hasCode, messageOf, NO_ANSWER } from "../../base/errors.ts";
import { ignoreFailure } from "../../base/log.ts";
import { SerialQueue } from "../../base/serial-queue.ts";
import { withinTime } from "../../net/clock.ts";
import type { PlaylistPlayer, PlaylistPlayerFailure } from "../../services/playlist-player.ts";
import type { DeviceClients } from "../device-clients.ts";
import { pageAround } from "./playlist-page.ts";
import { PlaylistPlayerWatch, type ListFailure } from "./playlist-player-watch.ts";
import { PlaylistPlayerZone } from "./playlist-player-zone.ts";
import type { PlaybackBackend, PlaybackBackendParts, PlaybackEnd } from "./playback-backend.ts";
import { positionAtMs, startOf, type Entry, type QueuePosition } from "./queue.ts";

/** The others get this long to join before the sound starts. One that is silent must not hold it up. */
const JOIN_MS = 2_000;

/** Gives the queue to a speaker that plays it by itself, and follows what that does. The other chosen play along. */
export class PlaylistBackend implements PlaybackBackend {
  readonly changed = new Emitter();
  isSounding = false;
  position: QueuePosition | undefined;
  readonly #commands = new SerialQueue();
  /** An object for each entry, so that a track which is queued twice can be told apart. */
  readonly #tracks = new WeakMap<Entry, Track>();
  readonly #everGiven = new WeakSet<Track>();
  #page: readonly Entry[] = [];
  readonly #zone: PlaylistPlayerZone;
  /** The chosen speaker that leads, or whose lead does. */
  #chosen: string;
  /** Those that have failed to lead since there was last a sound. */
  readonly #failed = new Set<string>();
  /** Those that could not be played since there was last a sound. */
  readonly #unplayable = new Set<Entry>();
  /** When the position was last advanced, in Unix milliseconds. Undefined while it stands still. */
  #runningAt: number | undefined;
  #hasSpeakers = false;
  #isPaused = false;
  #unanswered = 0;
  /** Whether the speaker is on our list, and so is ours to stop. */
  #isLoaded = false;
  /** A track that is all there is cannot be passed over, so playing fails with it. */
  #soleFailure: Error | undefined;

  constructor(
    private readonly parts: PlaybackBackendParts,
    private readonly clients: DeviceClients,
    chosen: string,
  ) {
    this.#chosen = chosen;
    this.#zone = new PlaylistPlayerZone(parts, clients);
    this.#zone.changed.on(() => this.changed.emit());
  }

  get isPaused(): boolean {
    return this.#isPaused;
  }

  set isPaused(isPaused: boolean) {
    if (isPaused === this.#isPaused) return;
    this.#isPaused = isPaused;
    this.#send((playlistPlayer) => playlistPlayer.setPaused(isPaused));
  }

  async play(from: QueuePosition, cut: AbortSignal): Promise<PlaybackEnd> {
    this.position = from;
    this.#unplayable.clear();
    this.#soleFailure = undefined;
    if (!this.#hasSpeakers) this.parts.speakers.playInZone(this.#zone);
    this.#hasSpeakers = true;
    while (!cut.aborted) {
      try {
        const lead = this.#zone.lead ?? (await this.#formZone(cut));
        if (cut.aborted) break;
        const end = await this.#playPage(lead, this.position, cut);
        if (end === "stopped" || this.#soleFailure) break;
        const entry = end === "finished" ? this.#after(this.#page.at(-1)) : this.#passOver(end);
        if (!entry) return "finished";
        this.position = startOf(entry);
      } catch (error) {
        if (!hasCode(error, ...NO_ANSWER)) throw error;
        await this.#replaceLead(error, cut);
      }
    }
    if (this.#soleFailure && !cut.aborted) throw this.#soleFailure;
    return "stopped";
  }

  followQueue(): boolean {
    this.#send(async (playlistPlayer) => {
      if (this.position) await this.#load(playlistPlayer, this.position.entry);
    });
    return true;
  }

  followSpeakers(): boolean {
    if (!this.parts.speakers.playlistPlayerIds.includes(this.#chosen)) return false;
    this.#zone.followSpeakers();
    return true;
  }

  async close(): Promise<void> {
    if (this.#hasSpeakers) this.parts.speakers.playInZone(undefined);
    await this.#commands.drained;
    const { lead } = this.#zone;
    if (lead && this.#isLoaded) {
      await ignoreFailure(this.clients.usePlaylistPlayer(lead, (playlistPlayer) => playlistPlayer.unload()));
    }
    this.#isLoaded = false;
    await withinTime(this.parts.clock, JOIN_MS, this.#zone.close());
  }

  async #formZone(cut: AbortSignal): Promise<string> {
    const lead =
      (await this.clients.usePlaylistPlayer(this.#chosen, (playlistPlayer) => playlistPlayer.leader())) ??
      this.#chosen;
    if (!cut.aborted) await withinTime(this.parts.clock, JOIN_MS, this.#zone.form(lead), cut);
    return lead;
  }

  /** Has the next of the chosen take over. With none left, playing fails. */
  async #replaceLead(error: unknown, cut: AbortSignal): Promise<void> {
    const { speakers, clock } = this.parts;
    const lost = this.#zone.lead ?? this.#chosen;
    this.#isLoaded = false;
    this.isSounding = false;
    // A speaker that still follows a lead which has failed is no way round that lead.
    if (this.#failed.has(lost)) this.#failed.add(this.#chosen);
    this.#failed.add(lost);
    this.#zone.lose(lost, error);
    this.#rewindTo(speakers.device(lost).lastSeen);
    const successor = speakers.playlistPlayerIds.find(
      (id) =>
        !this.#failed.has(id) && speakers.device(id).online && this.#zone.members.get(id)?.status !== "taken",
    );
    if (successor === undefined) throw error;
    this.#chosen = successor;
    // A follower takes commands only once its lead is known to be offline.
    if (speakers.device(lost).online) await withinTime(clock, Infinity, speakers.check(lost), cut);
  }

  /** The position runs on by the clock, also while a speaker that has died is not yet missed. */
  #rewindTo(heardAt: number): void {
    const unheardMs = (this.#runningAt ?? heardAt) - heardAt;
    this.#runningAt = undefined;
    if (this.position && unheardMs > 0) {
      this.position = positionAtMs(this.position.entry, this.position.ms - unheardMs);
    }
  }

  async #playPage(lead: string, from: QueuePosition, cut: AbortSignal): Promise<PlaybackEnd | ListFailure> {
    try {
      const end = await this.clients.usePlaylistPlayer(lead, (playlistPlayer, isLost) => {
        const watch = new PlaylistPlayerWatch(playlistPlayer, this.parts.clock, {
          isOurs: (track) => this.#everGiven.has(track),
          isLost,
          onProgress: () => this.#observe(playlistPlayer),
          onSkip: (failure) => this.#skip(failure),
        });
        const start = async (): Promise<void> => {
          await this.#load(playlistPlayer, from.entry);
          this.#isLoaded = true;
          if (!cut.aborted) await playlistPlayer.play(this.#trackOf(from.entry), from.ms, this.#isPaused);
        };
        return watch.follow(this.#commands.run(start), cut);
      });
      // Whoever stopped it at the speaker may want to start it there again.
      if (end === "stopped" && !cut.aborted) this.#isLoaded = false;
      const { entry } = this.position ?? from;
      if (end === "finished") this.position = { entry, ms: entry.track.durationMs ?? 0 };
      return end;
    } catch (error) {
      if (hasCode(error, "speaker-taken")) this.#isLoaded = false;
      throw error;
    }
  }

  /** What plays next by itself. A pipe that has been played is left out of a repeat. */
  #after(entry: Entry | undefined): Entry | undefined {
    const { queue } = this.parts;
    const passed = new Set<Entry>();
    let next = entry && queue.after(entry);
    while (next?.track.isUsedUp?.()) {
      if (passed.has(next)) return undefined;
      passed.add(next);
      next = queue.after(next);
    }
    return next;
  }

  /** Where to go on after the speaker has given up. If all that is left has failed already, playing fails. */
  #passOver({ error, failures }: ListFailure): Entry {
    const entries = failures.flatMap(({ track }) => this.#entryOf(track) ?? []);
    for (const entry of entries) this.#unplayable.add(entry);
    const next = this.#after(entries.at(-1));
    if (!next || this.#unplayable.has(next)) throw error;
    for (const failure of failures) this.#skip(failure);
    return next;
  }

  #load(playlistPlayer: PlaylistPlayer, current: Entry): Promise<void> {
    this.#page = pageAround(this.parts.queue, current);
    return playlistPlayer.load(this.#page.map((entry) => this.#trackOf(entry)));
  }

  #trackOf(entry: Entry): Track {
    const track = getOrCreate(this.#tracks, entry, () => copyOfTrack(entry.track));
    this.#everGiven.add(track);
    return track;
  }

  #entryOf(track: Track | undefined): Entry | undefined {
    return track && this.#page.find((each) => this.#tracks.get(each) === track);
  }

  #skip({ track, error }: PlaylistPlayerFailure): void {
    const entry = this.#entryOf(track);
    if (!entry) this.parts.warn(error.message);
    else if (this.parts.queue.entries.length > 1) this.parts.skip(entry, error);
    else this.#soleFailure = error;
  }

  #observe(playlistPlayer: PlaylistPlayer): void {
    this.#zone.observe(playlistPlayer);
    const { phase, track, positionMs, tags } = playlistPlayer.status;
    const entry = this.#entryOf(track);
    if (!entry || phase === "stopped") return;
    this.position = { ...positionAtMs(entry, positionMs), tags };
    this.#runningAt = phase === "playing" ? this.parts.clock.wallTime() : undefined;
    this.isSounding = phase !== "buffering";
    if (this.isSounding) {
      this.#failed.clear();
      this.#unplayable.clear();
    }
    if (this.#unanswered === 0 && phase !== "buffering") this.#isPaused = phase === "paused";
    this.changed.emit();
  }

  /** Until the list is loaded there is nothing to change: the start takes all as it then is. */
  #send(work: (playlistPlayer: PlaylistPlayer) => Promise<void>): void {
    const sendIfLoaded = async (): Promise<void> => {
      const { lead } = this.#zone;
      if (lead && this.#isLoaded) await this.clients.usePlaylistPlayer(lead, work);
    };
    this.#unanswered++;
    void this.#commands
      .run(sendIfLoaded)
      .catch((error: unknown) => {
        // A lead that has gone is named when it is replaced.
        if (!hasCode(error, "disconnected")) this.parts.warn(messageOf(error));
      })
      .finally(() => {
        this.#unanswered--;
      });
  }
}
