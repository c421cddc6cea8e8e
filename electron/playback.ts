import type { AppApi } from "../core/api/client.ts";
import type { OwnSpeakerState, PlayerState } from "../core/api/types.ts";
import { Emitter } from "../core/base/emitter.ts";
import { subscribeInEachMode } from "./client.ts";
import type { AppWindow } from "./window.ts";

export type PlaybackButton = "toggle" | "stop" | "next" | "previous";

interface PlaybackState {
  readonly player?: PlayerState;
  readonly ownSpeaker?: OwnSpeakerState;
}

/** The player as the menu, the media keys and the system's sleep see it. */
export class Playback {
  readonly changed = new Emitter();
  #state: PlaybackState = {};

  constructor(
    private readonly api: AppApi,
    private readonly window: AppWindow,
  ) {
    const subscribe = () =>
      Promise.all([
        api.player.watch({}, (player) => this.#update({ player })),
        api.ownSpeaker.watch({}, (ownSpeaker) => this.#update({ ownSpeaker })),
      ]);
    subscribeInEachMode(api, subscribe, () => this.#update({ player: undefined, ownSpeaker: undefined }));
  }

  get hasQueue(): boolean {
    return Boolean(this.#state.player?.track);
  }

  get isSounding(): boolean {
    const phase = this.#state.player?.phase;
    return phase === "starting" || phase === "playing";
  }

  get isSpeaker(): boolean {
    return this.#state.ownSpeaker?.isOn ?? false;
  }

  press(button: PlaybackButton): void {
    const toggled = this.isSounding ? "pause" : "resume";
    const operation = button === "toggle" ? toggled : button;
    void this.window.noticeFailure(this.api.player[operation]());
  }

  #update(change: PlaybackState): void {
    this.#state = { ...this.#state, ...change };
    this.changed.emit();
  }
}
