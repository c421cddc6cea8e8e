import * as z from "zod";
import { ignoreFailure } from "../../base/log.ts";
import type { Procedure } from "../../controller/device.ts";
import type { SettingsSet } from "../../controller/settings/config-form.ts";
import { kindOf } from "../../controller/settings/field-kinds.ts";
import { otherListedName, type ListedName } from "../../controller/settings/listed-name.ts";
import type { Aftermath } from "../../controller/settings/maintenance.ts";
import { MAX_SETTINGS_BYTES } from "../../controller/settings/settings-bytes.ts";
import {
  formatSettingsFile,
  parseSettingsFile,
  readSettingsFile,
  settingsFile,
} from "../../controller/settings/settings-file.ts";
import { mayCarrySecrets } from "../../web/access.ts";
import { operation, type Context } from "../declare.ts";
import { id, ids, language, milliseconds, text } from "../schemas.ts";

const changes = z.array(z.object({ key: text, value: z.json() }));
const typedChanges = z.array(z.object({ key: z.string(), text: z.string() }));
const fileAsBase64 = z.string().max(4 * Math.ceil(MAX_SETTINGS_BYTES / 3));
const importing = {
  devices: ids,
  file: settingsFile,
  options: z.object({ names: z.boolean(), ids: z.boolean() }).partial().optional(),
};
const maintenance = { id, wait: z.boolean().optional(), returnMs: milliseconds.optional() };

/** A device's settings. */
export const config = {
  read: operation({ id, language }, async (args, context: Context) =>
    visible(await context.controller.config.read(args.id, args.language), context),
  ),

  /**
   * A field that is refused does not hold back the others. `listedName` tells that the device is still listed by
   * another name, as the new one was not saved in its default language.
   */
  save: operation({ id, language, changes }, async (args, context: Context) => {
    const result = await context.controller.config.save(args.id, args.language, args.changes);
    const stored = args.changes.filter(({ key }) => !result.problems.some((problem) => problem.key === key));
    const listedName = await listedNameAfter({ id: args.id, changes: stored }, result.settings, context);
    return { ...result, settings: visible(result.settings, context), listedName };
  }),

  /** Takes values as a person types them, sends them in one call, and fails if the device refuses any. */
  update: operation({ id, language, changes: typedChanges }, async (args, context: Context) => {
    const held = await context.controller.config.updateFromText(args.id, args.language, args.changes);
    return { ...visible(held, context), listedName: await listedNameAfter(args, held, context) };
  }),

  /** Puts these fields back to their factory values. */
  reset: operation({ id, language, keys: z.array(text) }, async (args, context: Context) =>
    visible(await context.controller.config.reset(args.id, args.language, args.keys), context),
  ),

  /** With `wait` it resolves to what became of the device. Otherwise it resolves once told, and a notice follows. */
  restart: operation(maintenance, (args, context: Context<"sent">) => maintain("restart", args, context)),

  /** Erases all settings, the Wi-Fi network and the passcode. It resolves as `restart` does. */
  factoryReset: operation(maintenance, (args, context: Context<"sent">) =>
    maintain("factory-reset", args, context),
  ),

  /** The text of a settings file, and the keys of the secrets that it leaves out. */
  export: operation({ id }, async (args, { controller }) => {
    const { file, secrets } = await controller.transfer.export(args.id);
    return { text: formatSettingsFile(file), secrets };
  }),

  /** Errors call the file by its `title`. */
  readFile: operation({ path: text, title: text }, (args) => readSettingsFile(args.path, args.title)),

  /** The same for a file that the client has read. */
  parseFile: operation({ base64: fileAsBase64, title: text }, (args) =>
    parseSettingsFile(Buffer.from(args.base64, "base64"), args.title),
  ),

  previewImport: operation(importing, (args, { controller }) =>
    controller.transfer.preview(args.devices, args.file, args.options),
  ),

  import: operation(importing, (args, { controller }) =>
    controller.transfer.import(args.devices, args.file, args.options),
  ),
};

/** Some devices list their passcode among their settings, and it must not cross the network unencrypted. */
function visible<Held extends SettingsSet>(held: Held, { access }: Context): Held {
  if (mayCarrySecrets(access)) return held;
  return { ...held, fields: held.fields.filter(({ key, value }) => kindOf(key, value) !== "secret") };
}

async function listedNameAfter(
  { id, changes }: { id: string; changes: readonly { key: string }[] },
  saved: SettingsSet,
  { controller }: Context,
): Promise<ListedName | undefined> {
  const isRenamed = changes.some(({ key }) => key === "DeviceName");
  return isRenamed ? otherListedName(controller.config, id, saved) : undefined;
}

function maintain(
  procedure: Procedure,
  { id, wait, returnMs }: z.infer<z.ZodObject<typeof maintenance>>,
  { host, controller, emit }: Context<"sent">,
): Promise<Aftermath | undefined> {
  if (wait) return controller.maintenance.run(id, procedure, { returnMs, onSent: () => emit("sent") });

  const raiseNotice = ({ outcome, isWorrying, message }: Aftermath): void => {
    const calmTone = outcome === "gone" ? "info" : "success";
    host.notices.raise(isWorrying ? "warning" : calmTone, message);
  };
  return new Promise((resolve, reject) => {
    const following = controller.maintenance.run(id, procedure, {
      returnMs,
      onSent: () => resolve(undefined),
    });
    following.catch(reject);
    void ignoreFailure(following.then(raiseNotice));
  });
}
