import * as z from "zod";
import { FIRST_SEARCH_MS } from "../../controller/devices/device-search.ts";
import type { RunOptions } from "../../controller/scenes/scene-runner.ts";
import type { SceneOfferChange, ScenesState } from "../../controller/scenes/scene.ts";
import { operation, subscription, type Context } from "../declare.ts";
import { watchValue } from "../live.ts";
import { id, milliseconds, text } from "../schemas.ts";

const MAX_DEVICES = 256;
const MAX_KEYS = 256;
/** Enough for a device without a router, which collects offers for five seconds before it attaches. */
const SEARCH_ALONE_MS = 8_000;
/** This delays the outcome of "All lights off" only in an app that has just started. */
const SEARCH_IN_APP_MS = 3_000;

const pick = z.object({
  id,
  keys: z.array(text).max(MAX_KEYS).optional(),
  keepsValues: z.boolean().optional(),
});

function runOptions(searchMs: number | undefined, { host, signal }: Context): RunOptions {
  const usualMs = host.description.isApp ? SEARCH_IN_APP_MS : SEARCH_ALONE_MS;
  return { searchMs: searchMs ?? usualMs, returnMs: searchMs ?? FIRST_SEARCH_MS, signal };
}

/** Saved values of some devices' entities, which are restored together. A scene's name is matched in any case. */
export const scenes = {
  /** The saved ones. "All lights off" is not among them. */
  list: operation({}, async (_, { controller }) => {
    await controller.scenes.reload();
    return controller.scenes.all;
  }),

  watch: subscription({}, async (_, context: Context<ScenesState>) => {
    const { scenes, sceneRunner, devices } = context.controller;
    await scenes.reload();
    const read = () => ({ scenes: scenes.all, hasLights: sceneRunner.hasLights });
    await watchValue(context, read, scenes.changed, devices.changed, devices.forgotten);
  }),

  /** What a scene could save of each of these devices now, and what it would by default. */
  offers: operation({ ids: z.array(id).max(MAX_DEVICES) }, (args, { controller }) =>
    Promise.all(
      args.ids.map(async (each) => {
        await controller.authentication.proveOfferIfUnlocked(each);
        return controller.sceneSaver.offer(each);
      }),
    ),
  ),

  /** The same of every device that has entities, as it changes. */
  watchOffers: subscription({}, (_, { controller, emit, signal }: Context<SceneOfferChange>) =>
    controller.sceneSaver.watchOffers(emit, signal),
  ),

  /**
   * Saves the devices' present values. It replaces a scene of that name, unless `overwrites` is false. With `edits`
   * it takes the place of that scene, and of no other.
   */
  save: operation(
    {
      name: text,
      devices: z.array(pick).max(MAX_DEVICES),
      edits: text.optional(),
      overwrites: z.boolean().optional(),
    },
    (args, { controller, signal }) => controller.sceneSaver.save(args, signal),
  ),

  rename: operation({ name: text, to: text }, (args, { controller }) =>
    controller.scenes.rename(args.name, args.to),
  ),

  delete: operation({ name: text }, (args, { controller }) => controller.scenes.delete(args.name)),

  /**
   * A device that does not follow is no error: its outcome has a `problem`. Devices are waited for only until the
   * controller has been looking for them for `searchMs`. The name may also be "All lights off".
   */
  run: operation({ name: text, searchMs: milliseconds.optional() }, (args, context: Context) =>
    context.controller.sceneRunner.run(args.name, runOptions(args.searchMs, context)),
  ),

  /** Like `run`, for every listed light. It fails if there is none. */
  allLightsOff: operation({ searchMs: milliseconds.optional() }, (args, context: Context) =>
    context.controller.sceneRunner.allLightsOff(runOptions(args.searchMs, context)),
  ),
};
