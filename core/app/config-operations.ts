import * as z from "zod";
import { ignoreFailure } from "../base/log.ts";
import type { Controller } from "../controller/controller.ts";
import type { Procedure } from "../controller/device.ts";
import { formatSettingsFile, readSettingsFile, settingsFile } from "../controller/settings/settings-file.ts";
import { id, language, operation, text } from "./operation.ts";
import type { Page } from "./page.ts";

const passcode = { id, passcode: text, remember: z.boolean().optional() };
const changes = z.array(z.object({ key: text, value: z.json() }));
const importing = {
  devices: z.array(id).max(4096),
  file: settingsFile,
  options: z.object({ names: z.boolean(), ids: z.boolean() }).partial(),
};

export function configOperations(controller: Controller, page: Page) {
  const { config, maintenance, transfer } = controller;

  /** Resolves once the device has been told. What becomes of it is a notice, wherever the person is by then. */
  const begin = (device: string, procedure: Procedure) =>
    new Promise<void>((onSent, onFailed) => {
      const following = maintenance.run(device, procedure, { onSent });
      following.catch(onFailed);
      void ignoreFailure(
        following.then(({ outcome, isWorrying, message }) => {
          const tone = isWorrying ? "warning" : outcome === "gone" ? "info" : "success";
          page.host.notices.raise(tone, message);
        }),
      );
    });

  return {
    unlock: operation({ ...passcode, user: text.optional() }, (args) =>
      controller.unlock(args.id, args.passcode, args),
    ),
    trustCertificate: operation({ id, fingerprint: text }, (args) =>
      controller.trustCertificate(args.id, args.fingerprint),
    ),
    setPasscode: operation(passcode, (args) => config.setPasscode(args.id, args.passcode, args)),
    forgetPasscode: operation({ id }, (args) => controller.forgetPasscode(args.id)),
    forgetDevice: operation({ id }, (args) => controller.forgetDevice(args.id)),

    readConfig: operation({ id, language }, (args) => config.read(args.id, args.language)),
    saveConfig: operation({ id, language, changes }, (args) =>
      config.save(args.id, args.language, args.changes),
    ),
    resetConfig: operation({ id, language, keys: z.array(text) }, (args) =>
      config.reset(args.id, args.language, args.keys),
    ),
    restart: operation({ id }, (args) => begin(args.id, "restart")),
    factoryReset: operation({ id }, (args) => begin(args.id, "factory-reset")),

    exportConfig: operation({ id }, async (args) => {
      const { file, secrets } = await transfer.export(args.id);
      return { text: formatSettingsFile(file), secrets };
    }),
    readSettingsFile: operation({ path: text, title: text }, (args) =>
      readSettingsFile(args.path, args.title),
    ),
    previewImport: operation(importing, (args) => transfer.preview(args.devices, args.file, args.options)),
    importConfig: operation(importing, (args) => transfer.import(args.devices, args.file, args.options)),
  };
}
