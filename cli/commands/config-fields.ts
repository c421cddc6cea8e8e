import type { Command } from "commander";
import { JoyneryError } from "../../core/base/errors.ts";
import type { FieldSet } from "../../core/controller/fields.ts";
import type { Change } from "../../core/controller/settings/config-form.ts";
import { jsonFromText } from "../../core/wire/json-values.ts";
import { UsageError } from "../options.ts";
import { note, reportFields } from "../terminal.ts";
import { unlocked, withDevice, type DeviceContext } from "../with-controller.ts";

type Assignment = [key: string, value: string];

const NUMBER_SIGNATURE = /^[ynqiuxtd]$/;

export function splitAssignment(pair: string): Assignment {
  const at = pair.indexOf("=");
  if (at < 1) throw new UsageError(`"${pair}" is not of the form KEY=VALUE. For example: DeviceName=Kitchen`);
  return [pair.slice(0, at), pair.slice(at + 1)];
}

export function showSettingsAfter(
  command: Command,
  device: string,
  step: (context: DeviceContext) => Promise<FieldSet>,
): Promise<void> {
  return withDevice(command, device, async (context) =>
    showSettings(context, await unlocked(context, () => step(context))),
  );
}

export async function setFields(
  context: DeviceContext,
  language: string | undefined,
  assignments: readonly Assignment[],
): Promise<void> {
  const { controller, id, name } = context;
  const held = await unlocked(context, async () => {
    const present = await controller.config.read(id, language);
    const changes = assignments.map((assignment) => toChange(assignment, present));
    return controller.config.update(id, language, changes);
  });
  if (held.ignored.length > 0) {
    const message = `${name} reported no error, but did not store ${held.ignored.join(", ")}.`;
    throw new JoyneryError("remote-error", message);
  }
  showSettings(context, held);
  if (assignments.some(([key]) => key === "DeviceName")) await noteListedName(context, held);
}

function toChange([key, typed]: Assignment, { fields }: FieldSet): Change {
  const signature = fields.find((field) => field.key === key)?.signature ?? "s";
  if (NUMBER_SIGNATURE.test(signature) && typed.includes(",")) {
    const rule = signature === "d" ? "Write decimals with a point, and" : "Write a whole number, with";
    throw new JoyneryError(
      "invalid-value",
      `${key} cannot take ${typed}. ${rule} nothing between the thousands.`,
    );
  }
  const value = jsonFromText(signature, typed);
  if (typeof value === "number" && !Number.isFinite(value)) {
    throw new JoyneryError("invalid-value", `${key} cannot take ${typed}. That number is too large.`);
  }
  return { key, value };
}

function showSettings({ controller, settings, id, name }: DeviceContext, { fields }: FieldSet): void {
  reportFields(settings, fields);
  if (!settings.json && controller.describe(controller.devices.get(id)).passcode?.isFactory) {
    note(
      `${name} still has the factory passcode, which everyone knows. Change it with: joynery config passcode`,
    );
  }
}

const valueIn = ({ fields }: FieldSet, key: string) => fields.find((field) => field.key === key)?.value;

/** A name is set in one language, and a device is found by its name in the default one. */
async function noteListedName({ controller, id }: DeviceContext, held: FieldSet): Promise<void> {
  const defaultLanguage = valueIn(held, "DefaultLanguage");
  if (typeof defaultLanguage !== "string" || defaultLanguage === held.language) return;
  // The change is made, so a failure here is not the command's.
  const listed = await controller.config.read(id, defaultLanguage).catch(() => undefined);
  const listedName = listed && valueIn(listed, "DeviceName");
  if (listedName === undefined || listedName === valueIn(held, "DeviceName")) return;
  note(
    `The name was saved in ${held.language}. The device is listed by its name in its default language, ${JSON.stringify(listedName)}. To change that one, add --language ${defaultLanguage}.`,
  );
}
