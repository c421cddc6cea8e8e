import type { Command } from "commander";
import type { ListedName, SettingsSet, TypedChange } from "../../core/api/types.ts";
import { JoyneryError } from "../../core/base/errors.ts";
import { UsageError } from "../options.ts";
import { note, reportFields } from "../terminal.ts";
import { unlocked, withDevice, type DeviceContext } from "../with-api.ts";

export function splitAssignment(pair: string): TypedChange {
  const at = pair.indexOf("=");
  if (at < 1) throw new UsageError(`"${pair}" is not of the form KEY=VALUE. For example: DeviceName=Kitchen`);
  return { key: pair.slice(0, at), text: pair.slice(at + 1) };
}

export function showSettingsAfter(
  command: Command,
  device: string,
  step: (context: DeviceContext) => Promise<SettingsSet>,
): Promise<void> {
  return withDevice(command, device, async (context) => {
    const held = await unlocked(context, () => step(context));
    await showSettings(context, held);
  });
}

export async function setFields(
  context: DeviceContext,
  language: string | undefined,
  changes: TypedChange[],
): Promise<void> {
  const { api, id, name } = context;
  const held = await unlocked(context, () => api.config.update({ id, language, changes }));
  if (held.ignored.length > 0) {
    const message = `${name} reported no error, but did not store ${held.ignored.join(", ")}.`;
    throw new JoyneryError("remote-error", message);
  }
  await showSettings(context, held);
  if (held.listedName) noteListedName(held.language, held.listedName);
}

async function showSettings(
  { api, settings, id, name }: DeviceContext,
  { fields }: SettingsSet,
): Promise<void> {
  reportFields(settings, fields);
  if (settings.json) return;
  const { passcode } = await api.devices.get({ id });
  if (passcode?.isFactory) {
    note(
      `${name} still has the factory passcode, which everyone knows. Change it with: joynery config passcode`,
    );
  }
}

function noteListedName(savedLanguage: string, { name, language }: ListedName): void {
  note(
    `The name was saved in ${savedLanguage}. The device is listed by its name in its default language, ${JSON.stringify(name)}. To change that one, add --language ${language}.`,
  );
}
