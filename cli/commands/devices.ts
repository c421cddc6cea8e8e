import type { Command } from "commander";
import { JoyneryError } from "../../core/base/errors.ts";
import { deviceName, isMeantBy, summarize, type Device } from "../../core/controller/device.ts";
import { confirmUnless } from "../prompts.ts";
import { note, report, table } from "../terminal.ts";
import { unlocked, withDevice, withStoredDevices, type Context } from "../with-controller.ts";

export function addDevices(program: Command): void {
  const devices = program
    .command("devices")
    .description("the devices and passcodes that this computer remembers");
  devices
    .command("list", { isDefault: true })
    .description("list the devices seen so far, without searching")
    .action((_, command: Command) => withStoredDevices(command, async (context) => list(context)));

  devices
    .command("remember-passcode")
    .description("prove a device's passcode, and keep it on this computer")
    .argument("<device>")
    .action((query: string, _, command: Command) =>
      withDevice(command, query, async (context) => {
        const { controller, settings, id, name } = context;
        await controller.authentication.requireSecurity(id);
        await unlocked(context, async () => {}, { remember: true });
        if (!controller.describe(controller.devices.get(id)).passcode?.isRemembered) {
          throw new JoyneryError("unsupported", `${name} has no passcode, so there is none to remember.`);
        }
        report(settings, { done: true }, [`The passcode of ${name} is remembered.`]);
      }),
    );

  const forgetting = (
    name: string,
    description: string,
    what: (device: string) => string,
    method: "forgetDevice" | "forgetPasscode",
  ) =>
    devices
      .command(name)
      .description(description)
      .argument("<device>")
      .option("--yes", "do not ask first")
      .action((query: string, { yes }: { yes?: boolean }, command: Command) =>
        withStoredDevices(command, async (context) => {
          const meant = storedDevices(context, query);
          const subject = what(deviceName(meant[0]));
          await confirmUnless(yes, `Forget ${subject}?`);
          const { controller } = context;
          for (const { id } of meant) {
            if (method === "forgetDevice") await controller.forgetDevice(id);
            else await controller.authentication.forgetPasscode(id);
          }
          report(context.settings, { done: true }, [`Forgot ${subject}.`]);
        }),
      );
  forgetting(
    "forget-passcode",
    "forget a device's passcode and keys, so that it asks again",
    (device) => `the passcode of ${device}`,
    "forgetPasscode",
  );
  forgetting(
    "forget",
    "take a device off the list, with its passcode and keys",
    (device) => `${device} and its passcode`,
    "forgetDevice",
  );
}

/** Several only if they are twins, which no id tells apart. */
function storedDevices({ controller }: Context, query: string): [Device, ...Device[]] {
  const [first, ...others] = controller.devices.listed.filter((device) => isMeantBy(device, query));
  if (!first) {
    throw new JoyneryError(
      "unknown-device",
      `No device called "${query}" is remembered. See: joynery devices`,
    );
  }
  const ids = new Set([first, ...others].map((device) => summarize(device).deviceId));
  if (ids.size === 1) return [first, ...others];
  throw new JoyneryError(
    "ambiguous-device",
    `"${query}" could be ${[...ids].join(" or ")}. Use one of these device ids.`,
  );
}

function list({ controller, settings }: Context): void {
  const entries = controller.devices.listed
    .map((device) => controller.describe(device))
    .sort((a, b) => a.name.localeCompare(b.name))
    .map(({ name, model, deviceId, lastSeen, passcode }) => ({
      name,
      model,
      deviceId,
      lastSeen: new Date(lastSeen).toISOString(),
      passcodeRemembered: passcode?.isRemembered ?? false,
      factoryPasscode: passcode?.isFactory ?? false,
    }));
  const rows = entries.map((entry) => [
    entry.name,
    entry.model,
    new Date(entry.lastSeen).toLocaleString("en", { dateStyle: "medium", timeStyle: "short" }),
    [entry.factoryPasscode && "factory", entry.passcodeRemembered && "remembered"].filter(Boolean).join(", "),
    entry.deviceId,
  ]);
  const heading = ["NAME", "MODEL", "LAST SEEN", "PASSCODE", "DEVICE ID"];
  report(settings, entries, rows.length > 0 ? table([heading, ...rows]) : []);
  if (rows.length === 0) note("No devices are remembered yet. Find some with: joynery discover");
}
