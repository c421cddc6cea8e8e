import * as z from "zod";
import { findGroupSpeakers } from "../../controller/playback/group-search.ts";
import type { SavedGroup } from "../../controller/playback/groups.ts";
import { operation, subscription, type Context } from "../declare.ts";
import { watchValue } from "../live.ts";
import { id, milliseconds, text } from "../schemas.ts";

/** Sets of speakers that the person has named. */
export const groups = {
  list: operation({}, async (_, { controller: { groups } }) => {
    await groups.reload();
    return groups.all;
  }),

  /** Undefined if there is no group of that name, whatever its case. */
  get: operation({ name: text }, async (args, { controller: { groups } }) => {
    await groups.reload();
    return groups.find(args.name);
  }),

  /** Waits for a group's speakers. It fails only if none of them is found. */
  findSpeakers: operation({ name: text, timeoutMs: milliseconds }, (args, { controller, signal }) =>
    findGroupSpeakers(controller, args.name, args.timeoutMs, signal),
  ),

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
