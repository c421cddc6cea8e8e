import * as z from "zod";
import type { NewBackup, Restored, RestorePreview } from "../../app/backup/views.ts";
import { operation } from "../declare.ts";
import { text } from "../schemas.ts";

const passphrase = text.min(1).optional();
const title = text.optional();
/** A path on the controller's computer, or the file's own bytes in Base64. */
const file = z.union([z.object({ path: text.min(1), title }), z.object({ content: z.string(), title })]);

/** It is seldom needed, and every start would wait for it. */
const load = () => import("../../app/backup/backups.ts");

/** One file with all that the person has set up. */
export const backup = {
  /** With a passphrase the whole file is encrypted. */
  create: operation(
    { secrets: z.boolean().optional(), passphrase },
    async (args, { host }): Promise<NewBackup> => {
      const { dataFolder } = host;
      await host.controller.save();
      return (await load()).createBackup(dataFolder, args);
    },
  ),

  /** What a file holds, and what it would replace. */
  preview: operation({ file, passphrase }, async (args, { host }): Promise<RestorePreview> => {
    const { openBackup, previewRestore } = await load();
    const { dataFolder } = host;
    await host.controller.save();
    return previewRestore(dataFolder, await openBackup(args.file, args.passphrase));
  }),

  /** The controller starts anew, which stops the music and ends every subscription. */
  restore: operation({ file, passphrase }, async (args, { host }): Promise<Restored> => {
    const { openBackup, previewRestore, restoreFiles } = await load();
    const { dataFolder } = host;
    const opened = await openBackup(args.file, args.passphrase);
    const { replaces: _, ...summary } = await previewRestore(dataFolder, opened);
    let keptIn: string | undefined;
    await host.restart(async () => {
      keptIn = await restoreFiles(dataFolder, opened);
    });
    return { ...summary, keptIn };
  }),
};
