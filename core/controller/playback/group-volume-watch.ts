import { isDeepStrictEqual } from "node:util";
import { untilAborted } from "../../base/abort.ts";
import { ignoreFailure } from "../../base/log.ts";
import { sleep, type Clock } from "../../net/clock.ts";
import type { GroupLevel } from "./group-volume.ts";
import { percentOf } from "./volume-balance.ts";
import type { VolumeControl, VolumeState } from "./volume.ts";

const RETRY_MS = 10_000;

/** One slider and one mute button for one or more speakers. Those that do not answer are left out. */
export interface GroupVolumeState {
  /** Where the slider stands. Undefined until a speaker has answered. */
  readonly percent?: number;
  /** The figure beside it. A coarse speaker by itself cannot be exactly where its slider is. */
  readonly shownPercent?: number;
  /** The ids of the speakers that the slider moves. */
  readonly adjustable: readonly string[];
  readonly canMute: boolean;
  readonly isMuted: boolean;
}

/** Shows the speakers now and at each change, until the signal aborts. One that is lost is tried again. */
export async function watchGroupVolume(
  { volume, clock }: { readonly volume: VolumeControl; readonly clock: Clock },
  ids: readonly string[],
  show: (state: GroupVolumeState) => void,
  signal: AbortSignal,
): Promise<void> {
  const states = new Map<string, VolumeState>();
  let shown: GroupVolumeState | undefined;

  function update(): void {
    const known = [...new Set(ids)].flatMap((id) => {
      const state = states.get(id);
      return state ? { id, ...state } : [];
    });
    const summary = summarize(known, volume.group.levels);
    if (signal.aborted || isDeepStrictEqual(summary, shown)) return;
    shown = summary;
    show(summary);
  }

  async function follow(id: string): Promise<void> {
    const note = (state: VolumeState): void => {
      states.set(id, state);
      update();
    };
    while (!signal.aborted) {
      await ignoreFailure(volume.watch(id, note, signal));
      states.delete(id);
      update();
      await sleep(clock, RETRY_MS, signal);
    }
  }

  update();
  const unsubscribe = volume.group.levelsChanged.on(update);
  await Promise.all([untilAborted(signal), ...[...new Set(ids)].map(follow)]);
  unsubscribe();
}

function summarize(
  known: readonly (VolumeState & { id: string })[],
  levels: readonly GroupLevel[],
): GroupVolumeState {
  if (known.length === 0) return { adjustable: [], canMute: false, isMuted: false };
  const enabled = known.filter((speaker) => speaker.enabled);
  const adjustable = enabled.map(({ id }) => id);
  const mean = percentOf(enabled.length > 0 ? enabled : known);
  const level = levels.find(
    ({ ids }) => ids.length === adjustable.length && adjustable.every((id) => ids.includes(id)),
  );
  const percent = level?.percent ?? mean;
  return {
    percent,
    shownPercent: known.length > 1 ? percent : mean,
    adjustable,
    canMute: enabled.some(({ mute }) => mute !== undefined),
    isMuted: known.some(({ mute }) => mute) && known.every(({ mute }) => mute !== false),
  };
}
