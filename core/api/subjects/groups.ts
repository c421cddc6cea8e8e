import * as z from "zod";
import type { SavedGroup } from "../../controller/playback/groups.ts";
import { operation, subscription, type Context } from "../declare.ts";
import { watchValue } from "../live.ts";
import { id, text } from "../schemas.ts";

/** Sets of speakers that the person has named. */
export const groups = {
  list: operation({}, (_, { controller }) => controller.groups.all),

  watch: subscription({}, (_, context: Context<readonly SavedGroup[]>) => {
    const { groups, devices } = context.controller;
    return watchValue(context, () => groups.all, groups.changed, devices.changed, devices.forgotten);
  }),

  /** Replaces a group of that name. */
  save: operation({ name: text, ids: z.array(id).max(256) }, (args, { controller }) =>
    controller.groups.save(args.name, args.ids),
  ),

  delete: operation({ name: text }, (args, { controller }) => controller.groups.delete(args.name)),
};
