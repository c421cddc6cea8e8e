import type { AppApi } from "../core/api/client.ts";
import { subscribeInEachMode } from "../core/api/each-mode.ts";
import type { OwnSpeakerState, PlayerSummary } from "../core/api/types.ts";
import { Emitter } from "../core/base/emitter.ts";
import type { AppWindow } from "./window.ts";

export type PlaybackButton = "toggle" | "stop" | "next" | "previous";

interface PlaybackState {
  readonly players: readonly PlayerSummary[];
  readonly ownSpeaker?: OwnSpeakerState;
}

const isSounding = ({ phase }: PlayerSummary): boolean => phase === "starting" || phase === "playing";

/** The music in the house as the menu, the media keys and the system's sleep see it. */
export class Playback {
  readonly changed = new Emitter();
  #state: PlaybackState = { players: [] };

  constructor(
    private readonly api: AppApi,
    private readonly window: AppWindow,
  ) {
    const subscribe = (signal: AbortSignal) =>
      Promise.all([
        api.player.watchList({}, (players) => this.#update({ players }), { signal }),
        api.ownSpeaker.watch({}, (ownSpeaker) => this.#update({ ownSpeaker }), { signal }),
      ]);
    subscribeInEachMode(api, subscribe, () => {
      window.playerId = undefined;
      this.#update({ players: [], ownSpeaker: undefined });
    });
  }

  get hasQueue(): boolean {
    return this.#state.players.length > 0;
  }

  /** Something sounds that comes from this computer. */
  get isSending(): boolean {
    return this.#state.players.some((player) => isSounding(player) && !player.isIndependent);
  }

  get isSpeaker(): boolean {
    return this.#state.ownSpeaker?.isOn ?? false;
  }

  /** As in the player bar, it is for the music that the window shows. An empty queue leaves it to other music. */
  press(button: PlaybackButton): void {
    const { players } = this.#state;
    const player =
      players.find(({ id }) => id === this.window.playerId) ?? players.find(isSounding) ?? players[0];
    if (!player) return;
    const toggled = isSounding(player) ? "pause" : "resume";
    this.#send(button === "toggle" ? toggled : button, player);
  }

  pauseAll(): void {
    for (const player of this.#state.players.filter(isSounding)) this.#send("pause", player);
  }

  #send(operation: "pause" | "resume" | "stop" | "next" | "previous", { id }: PlayerSummary): void {
    void this.window.noticeFailure(this.api.player[operation]({ player: id }));
  }

  #update(change: Partial<PlaybackState>): void {
    this.#state = { ...this.#state, ...change };
    this.changed.emit();
  }
}
