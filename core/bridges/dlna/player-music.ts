import type { Api } from "../../api/client.ts";
import type { PlayerSummary } from "../../api/types.ts";
import {
  isActive,
  isSounding,
  modeOf,
  PLAY_MODES,
  speakersOf,
  stateOf,
  type Playable,
  type PlayMode,
  type TransportView,
} from "./playable.ts";

/** One of Joynery's players, as it stands at one moment. */
export class PlayerMusic implements Playable {
  readonly #target: { readonly player: string };

  /** The music that has all of these speakers. An announcement passes, and the music that it interrupts counts. */
  static on(
    api: Api,
    players: readonly PlayerSummary[],
    speakerIds: readonly string[],
  ): PlayerMusic | undefined {
    const holders = players.filter(
      (player) => player.kind !== "announcement" && speakerIds.every((id) => speakersOf(player).includes(id)),
    );
    const holder =
      holders.findLast((player) => isSounding(stateOf(player))) ??
      holders.findLast((player) => isActive(stateOf(player))) ??
      holders[0];
    return holder && speakerIds.length > 0 ? new PlayerMusic(api, holder) : undefined;
  }

  constructor(
    private readonly api: Api,
    readonly player: PlayerSummary,
  ) {
    this.#target = { player: player.id };
  }

  get view(): TransportView {
    const { player } = this;
    const { track, phase, positionMs, hasNext } = player;
    return {
      state: stateOf(player),
      hasFailed: phase === "failed",
      track: track && {
        // Its real address would tell the network a path on this computer, or a station's password.
        url: `x-joynery:track-${track.id}`,
        title: track.title,
        artist: track.artist,
        album: track.album,
        durationMs: track.durationMs,
      },
      positionMs: phase === "finished" ? 0 : positionMs,
      mode: modeOf(player),
      hasNext,
      hasPrevious: true,
    };
  }

  play(): Promise<void> {
    return this.api.player.resume(this.#target);
  }

  pause(): Promise<void> {
    return this.api.player.pause(this.#target);
  }

  /** Controllers send Stop before every cast, which must not cost the person their place. */
  stop(): Promise<void> {
    return this.api.player.stop({ ...this.#target, keepsPosition: true });
  }

  seek(positionMs: number): Promise<void> {
    return this.api.player.seek({ ...this.#target, positionMs });
  }

  async next(): Promise<void> {
    await this.api.player.next(this.#target);
  }

  previous(): Promise<void> {
    return this.api.player.previous(this.#target);
  }

  async setMode(mode: PlayMode): Promise<void> {
    const { isShuffled, repeat } = PLAY_MODES[mode];
    if (repeat !== this.player.repeat) await this.api.player.setRepeat({ ...this.#target, repeat });
    if (isShuffled !== this.player.isShuffled) {
      await this.api.player.setShuffle({ ...this.#target, isOn: isShuffled });
    }
  }
}
