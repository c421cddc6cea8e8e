import type { Command } from "commander";
import { JoyneryError } from "../../core/base/errors.ts";
import { note, reportFields } from "../terminal.ts";
import { withDevice, type DeviceContext } from "../with-api.ts";

export function addAbout(program: Command): void {
  program
    .command("about")
    .description("show all that a device says about itself")
    .argument("<device>")
    .option("--language <tag>", "in this language, not the device's default")
    .option("--icon <file>", "also save the device's icon")
    .action((device: string, flags: { language?: string; icon?: string }, command: Command) =>
      withDevice(command, device, async (context) => {
        const { api, id, name, settings } = context;
        const { fields, isPartial } = await api.devices.about({ id, language: flags.language });
        if (isPartial) note(`${name} did not give its details. This is what it announced.`);
        if (flags.icon) await saveIcon(context, flags.icon);
        reportFields(settings, fields);
      }),
    );
}

async function saveIcon({ api, id, name }: DeviceContext, path: string): Promise<void> {
  const dataUrl = await api.devices.icon({ id });
  if (!dataUrl) throw new JoyneryError("unsupported", `${name} has no icon. Leave out --icon.`);
  const [mimeType, base64 = ""] = dataUrl.slice("data:".length).split(";base64,");
  const { saveFile } = await import("../../core/base/replace-file.ts");
  await saveFile(path, Buffer.from(base64, "base64"));
  note(`Saved the icon (${mimeType}) as ${path}.`);
}
