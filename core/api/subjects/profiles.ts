import * as z from "zod";
import type { Controller } from "../../controller/controller.ts";
import { loadProfileFile } from "../../controller/profiles/profile-store.ts";
import type {
  Customization,
  Profile,
  ProfilePreview,
  ProfileSummary,
} from "../../controller/profiles/profile.ts";
import { summaryOf } from "../../controller/profiles/summary.ts";
import { operation, subscription, type Context } from "../declare.ts";
import { inBatches, watchValue } from "../live.ts";
import { id, text } from "../schemas.ts";

const BATCH_MS = 50;

/** `title` names it in errors. */
const file = { base64: z.base64().max(2 ** 20), title: text };
/** Only the types are checked here. The rules of a profile have their own words. */
const refinement = z
  .strictObject({
    ...{ hidden: z.boolean(), label: text, group: text, readOnly: z.boolean(), unit: text },
    ...{ scale: z.number(), offset: z.number(), min: z.number(), max: z.number(), step: z.number() },
    labels: z.record(text, text),
  })
  .partial();

const summaries = ({ profiles, devices }: Controller): ProfileSummary[] =>
  profiles.all.map((profile) => summaryOf(profile, devices.listed));

async function parse({ base64, title }: { base64: string; title: string }): Promise<Profile> {
  return (await loadProfileFile()).parseProfile(Buffer.from(base64, "base64"), title);
}

function previewOf(profile: Profile, { profiles, devices }: Controller): ProfilePreview {
  return { ...summaryOf(profile, devices.listed), replaces: profiles.has(profile.name) };
}

/** Data that hides, renames and refines the entities of every device of a kind. A name is matched in any case. */
export const profiles = {
  list: operation({}, (_, { controller }) => summaries(controller)),

  watch: subscription({}, (_, context: Context<ProfileSummary[]>) => {
    const { controller } = context;
    const { clock, devices, profiles } = controller;
    const listChanged = inBatches(clock, BATCH_MS, devices.changed, devices.forgotten);
    return watchValue(context, () => summaries(controller), profiles.changed, listChanged);
  }),

  get: operation({ name: text }, (args, { controller }) =>
    summaryOf(controller.profiles.get(args.name), controller.devices.listed),
  ),

  /** Says what a file would do, or gives the line and the cause of its fault. Nothing is stored. */
  check: operation(file, async (args, { controller }) => previewOf(await parse(args), controller)),

  /** It replaces a profile of the same name, and calls no method of any device. */
  import: operation(file, async (args, { controller }) => {
    const preview = previewOf(await parse(args), controller);
    await controller.profiles.add(preview.profile);
    return preview;
  }),

  /** Resolves to the text of its file. */
  export: operation({ name: text }, async (args, { controller }) =>
    (await loadProfileFile()).formatProfile(controller.profiles.get(args.name)),
  ),

  remove: operation({ name: text }, (args, { controller }) => controller.profiles.remove(args.name)),

  /** Each entity of a device, hidden ones too, as its driver gives it and as it is shown. */
  watchDevice: subscription({ id }, (args, context: Context<Customization>) => {
    const { clock, devices, entities, profileEditor } = context.controller;
    const device = devices.get(args.id);
    return entities.use(args.id, (held) =>
      watchValue(
        context,
        () => profileEditor.describe(device, held),
        inBatches(clock, BATCH_MS, held.changed),
      ),
    );
  }),

  /**
   * Replaces all that is said of one entity. This and the edits below go to the profile that decides for the device,
   * or else to a new one for its maker and model.
   */
  refine: operation({ id, key: text, refinement }, (args, { controller }) =>
    controller.profileEditor.refine(args.id, args.key, args.refinement),
  ),

  /** The methods of the maker's own interfaces, for which a button can be added. */
  methods: operation({ id }, (args, { controller }) => controller.profileEditor.methods(args.id)),

  /** The arguments are checked against the method, which is not called. */
  addButton: operation(
    {
      id,
      label: text,
      address: z.object({ path: text, interface: text, name: text }),
      arguments: z.array(z.json()).max(255),
    },
    ({ id, ...button }, { controller }) => controller.profileEditor.addButton(id, button),
  ),

  removeButton: operation({ id, key: text }, (args, { controller }) =>
    controller.profileEditor.removeButton(args.id, args.key),
  ),

  /** Changes whom the profile applies to, which must still include this device. */
  setMatch: operation(
    { id, match: z.strictObject({ maker: text, model: text, interface: text }).partial() },
    (args, { controller }) => controller.profileEditor.setMatch(args.id, args.match),
  ),
};
