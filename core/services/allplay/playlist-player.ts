import type { Media } from "../../audio/media.ts";
import { Emitter } from "../../base/emitter.ts";
import { unlessRefused } from "../../base/errors.ts";
import { SerialQueue } from "../../base/serial-queue.ts";
import type { PlaylistPlayer, PlaylistPlayerFailure, PlaylistPlayerStatus } from "../playlist-player.ts";
import { tidy, urlOf, viewOfItem } from "./items.ts";
import type { PlaybackErrors } from "./playback-errors.ts";
import { keysOf, type PlaylistClient } from "./playlist-client.ts";
import type { TransportClient } from "./transport-client.ts";
import type { ZoneClient } from "./zone-client.ts";

/** An AllPlay speaker as the player drives it. */
export class AllPlayPlaylistPlayer implements PlaylistPlayer {
  readonly changed: Emitter;
  readonly ended = new Emitter();
  readonly failed = new Emitter<PlaylistPlayerFailure>();
  readonly #zoneChanges = new SerialQueue();
  #loaded: readonly { media: Media; key: string; url: string }[] = [];
  /** Followers that the player added. Those that were there before it stay after it. */
  #addedFollowers: readonly string[] = [];

  constructor(
    private readonly transport: TransportClient,
    private readonly playlist: PlaylistClient,
    private readonly zone: ZoneClient,
    errors: PlaybackErrors,
  ) {
    this.changed = transport.changed;
    errors.failed.on(({ item, error }) => {
      const key = item && keysOf(playlist.items)[playlist.items.indexOf(item)];
      this.failed.emit({ media: this.#loaded.find((each) => each.key === key)?.media, error });
    });
  }

  get followers(): string[] {
    return this.zone.followers.map(({ id }) => id);
  }

  get status(): PlaylistPlayerStatus {
    const { items, current, currentIndex } = this.playlist;
    const { state, positionMs } = this.transport;
    const key = keysOf(items)[currentIndex];
    const { media } = this.#loaded.find((each) => each.key === key) ?? {};
    const endMs = current && currentIndex === items.length - 1 ? viewOfItem(current).durationMs : undefined;
    return { phase: state.phase, media, positionMs, remainingMs: endMs && endMs - positionMs };
  }

  async load(list: readonly Media[]): Promise<void> {
    const { transport } = this;
    this.zone.requireLead();
    await this.zone.leaveLostLead();
    const isNew = !this.#loaded.some(({ media }) => list.includes(media));
    const items = await this.playlist.edit((_, added) => added, list);
    const keys = keysOf(items);
    const urls = items.map(urlOf);
    this.#loaded = list.map((media, at) => ({ media, key: keys[at] ?? "", url: urls[at] ?? "" }));
    // The queue is played once and in order, whatever the last listener chose.
    if (isNew && transport.loop !== "NONE") await unlessRefused(transport.setMode("LoopMode", "NONE"));
    if (isNew && transport.isShuffled) await unlessRefused(transport.setMode("ShuffleMode", "LINEAR"));
  }

  async play(media: Media, positionMs: number, isPaused: boolean): Promise<void> {
    const key = this.#loaded.find((each) => each.media === media)?.key ?? "";
    await this.transport.play(this.playlist.indexOf(key, keysOf(this.playlist.items)), positionMs, isPaused);
  }

  setPaused(isPaused: boolean): Promise<void> {
    return this.transport.press(isPaused ? "Pause" : "Resume");
  }

  async unload(): Promise<void> {
    const ours = new Set(this.#loaded.map(({ url }) => url));
    this.#loaded = [];
    await this.playlist.edit((items) => items.filter((item) => !ours.has(urlOf(item))));
  }

  async leader(): Promise<string | undefined> {
    await this.zone.read();
    const { lead } = this.zone;
    return lead?.online ? lead.id : undefined;
  }

  invite(ids: readonly string[]): Promise<void> {
    return this.#zoneChanges.run(() => {
      const earlierFollowers = this.followers.filter((id) => !this.#addedFollowers.includes(id));
      const leaving = this.#addedFollowers.filter((id) => !ids.includes(id));
      this.#addedFollowers = ids.filter((id) => !earlierFollowers.includes(id));
      return this.zone.change(this.#addedFollowers, leaving);
    });
  }

  dismiss(id: string): Promise<void> {
    return this.#zoneChanges.run(() => this.zone.change([], [id]));
  }

  /** By title, because a file has another URL in each session. */
  async playsOtherThan(list: readonly Media[]): Promise<boolean> {
    await this.transport.readState();
    if (this.transport.state.phase === "stopped") return false;
    const { current } = this.playlist;
    return !current || !list.some(({ title }) => tidy(title) === viewOfItem(current).title);
  }
}
