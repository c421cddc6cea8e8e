import type { PlayerSummary } from "../../api/types.ts";
import { Emitter } from "../../base/emitter.ts";
import { hasCode, messageOf } from "../../base/errors.ts";
import { SerialQueue } from "../../base/serial-queue.ts";
import { sleep, withinTime } from "../../net/clock.ts";
import { Cast, sourceOf, type CastTrack } from "./cast.ts";
import { isWebAddress } from "./didl.ts";
import { isActive, isSounding, type Playable, type PlayMode, type TransportView } from "./playable.ts";
import { PlayerMusic } from "./player-music.ts";
import type { RendererParts } from "./renderer-parts.ts";
import { transportFault } from "./transport-faults.ts";
import { UpnpError } from "./upnp/device.ts";

/** Controllers give up after five seconds. An address that takes longer is accepted, and Play finds out. */
const INSPECT_MS = 3_000;
/** A command that has waited this long for its turn has been given up, and must not start music by surprise. */
const MAX_WAIT_MS = 10_000;
/** An address that is set while Joynery's music plays hides that music for this long, as it waits for Play. */
const AWAITS_PLAY_MS = 60_000;
/** A cast that follows another within this is its next track, and keeps the rooms that the person chose for it. */
const KEEPS_ROOMS_MS = 10_000;
/** Time for an event to arrive. Home Assistant sends no Play if it has not yet heard that its Stop took effect. */
const EVENT_MS = 250;

const NO_MEDIA: TransportView = {
  state: "NO_MEDIA_PRESENT",
  hasFailed: false,
  positionMs: 0,
  mode: "NORMAL",
  hasNext: false,
  hasPrevious: false,
};

/** A renderer's transport. It shows and works a controller's cast, or else the music that its speakers have. */
export class Transport {
  readonly changed = new Emitter();
  /** Those of several controllers take turns, and the last one wins. */
  readonly #commands = new SerialQueue();
  #isBusy = false;
  #players: readonly PlayerSummary[] = [];
  #music: PlayerMusic | undefined;
  #cast: Cast | undefined;
  #awaitsPlayUntil = -Infinity;
  #lastRooms: { readonly ids: readonly string[]; readonly until: number } | undefined;
  /** Set while nothing played. It may be meant for a cast that is to come, and not for the person's queue. */
  #pendingMode: PlayMode | undefined;

  constructor(private readonly parts: RendererParts) {}

  get view(): TransportView {
    const view = this.#shown?.view ?? NO_MEDIA;
    return { ...view, mode: this.#pendingMode ?? view.mode };
  }

  follow(players: readonly PlayerSummary[]): void {
    this.#players = players;
    this.#update();
  }

  /** A cast that is playing goes on with this track. Other music is left alone until Play. */
  load(track: CastTrack | undefined): Promise<void> {
    return this.#command(async () => {
      const { clock } = this.parts;
      const cast = track && this.#castOf(await this.#inspect(track));
      const earlier = this.#cast;
      const goesOn = earlier !== undefined && isSounding(earlier.view.state);
      this.#cast = cast;
      this.#awaitsPlayUntil = clock.now() + AWAITS_PLAY_MS;
      await Promise.all([earlier?.stop(), goesOn && cast?.play()]);
    });
  }

  loadNext(track: CastTrack | undefined): Promise<void> {
    return this.#command(async () => {
      const next = track && this.#cast && (await this.#inspect(track));
      if (track && !this.#cast) throw transportFault("notAvailable");
      await this.#cast?.setNext(next);
    });
  }

  play(): Promise<void> {
    return this.#commandShown(async (shown) => {
      if (this.#pendingMode) await shown.setMode(this.#pendingMode);
      this.#awaitsPlayUntil = -Infinity;
      await shown.play();
    });
  }

  pause(): Promise<void> {
    return this.#commandShown(async (shown) => {
      if (!isActive(shown.view.state)) throw transportFault("notAvailable");
      await shown.pause();
    });
  }

  /** It never fails for lack of media, as controllers begin with it and give up at an error. */
  stop(): Promise<void> {
    return this.#command(async () => {
      const wasActive = isActive(this.view.state);
      await this.#shown?.stop();
      if (wasActive) await sleep(this.parts.clock, EVENT_MS, this.parts.closed);
    });
  }

  seek(positionMs: number): Promise<void> {
    return this.#commandShown(async (shown) => {
      const durationMs = shown.view.track?.durationMs;
      // Controllers go to the start before they play, even that of a station.
      if (durationMs === undefined && positionMs === 0) return;
      if (durationMs === undefined) throw transportFault("cannotSeek");
      if (positionMs > durationMs) throw transportFault("illegalTarget");
      await shown.seek(positionMs);
    });
  }

  next(): Promise<void> {
    return this.#commandShown(async (shown) => {
      if (!shown.view.hasNext) throw transportFault("illegalTarget");
      await shown.next();
    });
  }

  previous(): Promise<void> {
    return this.#commandShown(async (shown) => {
      if (!shown.view.hasPrevious) throw transportFault("illegalTarget");
      await shown.previous();
    });
  }

  setMode(mode: PlayMode): Promise<void> {
    return this.#command(async () => {
      if (isActive(this.view.state)) await this.#shown?.setMode(mode);
      else this.#pendingMode = mode;
    });
  }

  get #shown(): Playable | undefined {
    return this.#cast ?? this.#music;
  }

  get #hasCastMoved(): boolean {
    const own = this.parts.speakerIds();
    return own.length > 0 && this.#cast?.speakerIds?.every((id) => !own.includes(id)) === true;
  }

  #commandShown(work: (shown: Playable) => Promise<void>): Promise<void> {
    return this.#command(async () => {
      if (!this.#shown) throw transportFault("notAvailable");
      await work(this.#shown);
    });
  }

  #command(work: () => Promise<void>): Promise<void> {
    const { clock, closed, warn } = this.parts;
    const expiresAt = clock.now() + MAX_WAIT_MS;
    return this.#commands.run(async () => {
      if (closed.aborted || clock.now() > expiresAt) throw transportFault("locked");
      this.#update();
      this.#isBusy = true;
      try {
        await work();
      } catch (error) {
        if (error instanceof UpnpError) throw error;
        warn(messageOf(error));
        throw transportFault("notAvailable");
      } finally {
        this.#isBusy = false;
        this.#update();
      }
    });
  }

  #castOf(track: CastTrack): Cast {
    const { clock, speakerIds } = this.parts;
    return new Cast(track, {
      ...this.parts,
      speakerIds: () =>
        this.#lastRooms && clock.now() < this.#lastRooms.until ? this.#lastRooms.ids : speakerIds(),
      onEnd: () => this.#update(),
    });
  }

  /** Adds what the file says of itself. It refuses what cannot be played, before any music is stopped for it. */
  async #inspect(track: CastTrack): Promise<CastTrack> {
    const { api, clock, closed, warn } = this.parts;
    if (!isWebAddress(track.url)) {
      warn("A controller gave an address that is too long, or does not start with http:// or https://.");
      throw transportFault("notFound");
    }
    const waiting = new AbortController();
    try {
      const inspecting = api.player.inspect({ source: sourceOf(track) }, { signal: waiting.signal });
      const facts = await withinTime(clock, INSPECT_MS, inspecting, closed);
      if (!facts) return track;
      const { title, artist, album, durationMs, canSeek } = facts;
      return { ...track, title, artist, album, durationMs: canSeek ? durationMs : undefined };
    } catch (error) {
      warn(messageOf(error));
      const isUnplayable = hasCode(error, "not-audio", "unsupported-audio");
      throw transportFault(isUnplayable ? "illegalType" : "notFound");
    } finally {
      waiting.abort();
    }
  }

  #update(): void {
    const { api, clock, speakerIds } = this.parts;
    this.#cast?.follow(this.#players);
    this.#music = PlayerMusic.on(api, this.#players, speakerIds());
    const castOn = this.#cast?.speakerIds;
    if (castOn && !this.#hasCastMoved) this.#lastRooms = { ids: castOn, until: clock.now() + KEEPS_ROOMS_MS };
    // During a command, the music may be a cast of ours that is still ending.
    if (!this.#isBusy) this.#dropCastIfOver();
    if (isActive(this.view.state)) this.#pendingMode = undefined;
    this.changed.emit();
  }

  /** A controller that saw its track merely stop would go on to the next one, and take the speakers back. */
  #dropCastIfOver(): void {
    const { clock } = this.parts;
    const cast = this.#cast;
    if (!cast) return;
    const hasMusic = this.#music !== undefined && isSounding(this.#music.view.state);
    if (!hasMusic) this.#awaitsPlayUntil = -Infinity;
    const givesWay = hasMusic && cast.view.state === "STOPPED" && clock.now() > this.#awaitsPlayUntil;
    if (!cast.isDisplaced && !givesWay && !this.#hasCastMoved) return;
    this.#cast = undefined;
    this.#lastRooms = undefined;
  }
}
