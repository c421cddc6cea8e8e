import { isDeepStrictEqual } from "node:util";
import type { GroupVolumeState } from "../../api/types.ts";
import { untilAborted } from "../../base/abort.ts";
import { Emitter } from "../../base/emitter.ts";
import { messageOf } from "../../base/errors.ts";
import { ignoreFailure } from "../../base/log.ts";
import { withinTime, type Timer } from "../../net/clock.ts";
import type { RendererParts } from "./renderer-parts.ts";
import { UpnpError } from "./upnp/device.ts";

/** A controller that polls keeps one session going, and does not make a new one each time. */
const LINGER_MS = 30_000;
const ANSWER_MS = 4_000;

interface Watch {
  readonly ids: readonly string[];
  readonly ending: AbortController;
  /** Resolves when a speaker has answered. */
  readonly known: Promise<void>;
}

const failed = (reason: string): UpnpError => new UpnpError(501, reason);

/** One slider for a renderer's speakers. Watching takes a session with each, so it does that only for a controller. */
export class RendererVolume {
  readonly changed = new Emitter();
  /** Undefined unless it is watched, and a speaker has answered. */
  state: GroupVolumeState | undefined;
  #subscribers = 0;
  #lingering: Timer | undefined;
  #watch: Watch | undefined;

  constructor(private readonly parts: RendererParts) {
    void untilAborted(parts.closed).then(() => {
      this.#lingering?.cancel();
      this.followSpeakers();
    });
  }

  watchUntil(ended: AbortSignal): void {
    this.#subscribers++;
    this.followSpeakers();
    void untilAborted(ended).then(() => {
      this.#subscribers--;
      this.followSpeakers();
    });
  }

  followSpeakers(): void {
    const { closed, speakerIds } = this.parts;
    const isWanted = !closed.aborted && (this.#subscribers > 0 || this.#lingering !== undefined);
    const ids = isWanted ? speakerIds() : [];
    if (isDeepStrictEqual(ids, this.#watch?.ids ?? [])) return;
    this.#watch?.ending.abort();
    this.state = undefined;
    this.#watch = ids.length > 0 ? this.#startWatch(ids) : undefined;
  }

  async read(): Promise<GroupVolumeState> {
    const { clock, closed } = this.parts;
    this.#lingering?.cancel();
    if (!closed.aborted) {
      this.#lingering = clock.after(LINGER_MS, () => {
        this.#lingering = undefined;
        this.followSpeakers();
      });
    }
    this.followSpeakers();
    if (this.#watch) await withinTime(clock, ANSWER_MS, this.#watch.known, closed);
    if (!this.state) throw failed("The speaker does not tell its volume.");
    return this.state;
  }

  async setLevel(percent: number): Promise<void> {
    const { api, speakerIds } = this.parts;
    const { adjustable } = await this.read();
    if (adjustable.length === 0) throw failed("The volume is fixed.");
    await this.#change(api.volume.setGroupLevel({ ids: [...speakerIds()], percent }));
  }

  async setMute(mute: boolean): Promise<void> {
    const { api, speakerIds } = this.parts;
    const { canMute } = await this.read();
    if (mute && !canMute) throw failed("The speaker cannot be muted.");
    await this.#change(api.volume.setGroupMute({ ids: [...speakerIds()], mute }));
  }

  #change(request: Promise<void>): Promise<void> {
    return request.catch((error: unknown) => {
      this.parts.warn(messageOf(error));
      throw failed("A speaker did not take the change.");
    });
  }

  #startWatch(ids: readonly string[]): Watch {
    const ending = new AbortController();
    const known = new Promise<void>((resolve) => {
      const show = (state: GroupVolumeState): void => {
        this.state = state.percent === undefined ? undefined : state;
        if (this.state) resolve();
        this.changed.emit();
      };
      void ignoreFailure(
        this.parts.api.volume.watchGroup({ ids: [...ids] }, show, { signal: ending.signal }),
      );
    });
    return { ids, ending, known };
  }
}
