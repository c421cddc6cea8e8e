import * as z from "zod";
import { watchGroupVolume, type GroupVolumeState } from "../../controller/playback/group-volume-watch.ts";
import type { VolumeState } from "../../controller/playback/volume-rules.ts";
import { operation, subscription, type Context } from "../declare.ts";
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

  /**
   * Gives each speaker a `volume` or moves it `by` an amount, in its own units, and sets its `mute`. None is changed
   * unless all can be. Resolves to how each then stands, in the order of `ids`.
   */
  change: operation(
    { ids, volume: z.int().optional(), by: z.int().optional(), mute: z.boolean().optional() },
    ({ ids, ...change }, { controller }) => controller.volume.change(ids, change),
  ),

  /** It fails if the speaker is lost. */
  watch: subscription({ id }, (args, { controller, emit, signal }: Context<VolumeState>) =>
    controller.volume.watch(args.id, emit, signal),
  ),

  /** What one slider for these speakers shows. One that is lost is left out until it is back. */
  watchGroup: subscription({ ids }, (args, { controller, emit, signal }: Context<GroupVolumeState>) =>
    watchGroupVolume(controller, args.ids, emit, signal),
  ),

  /** Moves several speakers together, and keeps their balance. */
  setGroupLevel: operation({ ids, percent: z.int().min(0).max(100) }, (args, { controller }) =>
    controller.volume.group.setLevel(args.ids, args.percent),
  ),

  setGroupMute: operation({ ids, mute: z.boolean() }, (args, { controller }) =>
    controller.volume.group.setMute(args.ids, args.mute),
  ),
};
