import * as z from "zod";
import type { GroupLevel, VolumeState } from "../../controller/playback/group-volume.ts";
import { operation, subscription, type Context } from "../declare.ts";
import { listenUntil, watchValue } from "../live.ts";
import { id } from "../schemas.ts";

const ids = z.array(id).max(256);

export const volume = {
  read: operation({ id }, (args, { controller }) => controller.volume.read(args.id)),

  /** Resolves to the volume that the speaker took, as some round it. */
  set: operation({ id, volume: z.int() }, (args, { controller }) =>
    controller.volume.setVolume(args.id, args.volume),
  ),

  setMute: operation({ id, mute: z.boolean() }, (args, { controller }) =>
    controller.volume.setMute(args.id, args.mute),
  ),

  watch: subscription({ id }, (args, context: Context<VolumeState>) => watchVolume(args.id, context)),

  /** Moves several speakers together, and keeps their balance. */
  setGroupLevel: operation({ ids, percent: z.int().min(0).max(100) }, (args, { controller }) =>
    controller.volume.group.setLevel(args.ids, args.percent),
  ),

  setGroupMute: operation({ ids, mute: z.boolean() }, (args, { controller }) =>
    controller.volume.group.setMute(args.ids, args.mute),
  ),

  watchGroupLevels: subscription({}, (_, context: Context<readonly GroupLevel[]>) => {
    const { group } = context.controller.volume;
    return watchValue(context, () => group.levels, group.levelsChanged);
  }),
};

async function watchVolume(id: string, { controller, emit, signal }: Context<VolumeState>): Promise<void> {
  const { volume } = controller;
  let state = await volume.read(id);
  const follow = (event: { id: string; change: Partial<VolumeState> }): void => {
    if (event.id !== id) return;
    state = { ...state, ...event.change };
    emit(state);
  };
  emit(state);
  await listenUntil(signal, volume.changed.on(follow), volume.refreshed.on(follow));
}
