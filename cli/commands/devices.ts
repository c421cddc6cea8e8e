import type { Command } from "commander";
import type { DeviceSummary } from "../../core/api/types.ts";
import { JoyneryError } from "../../core/base/errors.ts";
import { confirmUnless } from "../prompts.ts";
import { note, report, table } from "../terminal.ts";
import { unlocked, withDevice, withStoredData, type Context, type DeviceContext } from "../with-api.ts";

type Meant = [DeviceSummary, ...DeviceSummary[]];
type Forget = (context: Context, meant: Meant, isConfirmed: boolean | undefined) => Promise<void>;

export function addDevices(program: Command): void {
  const devices = program
    .command("devices")
    .description("the devices and passcodes that this computer remembers");
  devices
    .command("list", { isDefault: true })
    .description("list the devices seen so far, without searching")
    .action((_, command: Command) => withStoredData(command, list));

  devices
    .command("remember-passcode")
    .description("prove a device's passcode, and keep it on this computer")
    .argument("<device>")
    .action((query: string, _, command: Command) => withDevice(command, query, rememberPasscode));

  const addForgetting = (name: string, description: string, forget: Forget) =>
    devices
      .command(name)
      .description(description)
      .argument("<device>")
      .option("--yes", "do not ask first")
      .action((query: string, { yes }: { yes?: boolean }, command: Command) =>
        withStoredData(command, async (context) => forget(context, await devicesMeant(context, query), yes), {
          devices: [query],
        }),
      );
  addForgetting(
    "forget-passcode",
    "forget a device's passcode and keys, so that it asks again",
    forgetPasscode,
  );
  addForgetting("forget", "take a device off the list, with its passcode and keys", forgetDevice);
}

async function rememberPasscode(context: DeviceContext): Promise<void> {
  const { api, settings, id, name } = context;
  await api.security.require({ id });
  await unlocked(context, async () => {}, { remember: true });
  const { passcode } = await api.devices.get({ id });
  if (!passcode?.isRemembered) {
    throw new JoyneryError("unsupported", `${name} has no passcode, so there is none to remember.`);
  }
  report(settings, { done: true }, [`The passcode of ${name} is remembered.`]);
}

const forgetPasscode: Forget = async ({ api, settings }, meant, isConfirmed) => {
  const subject = `the passcode of ${meant[0].name}`;
  await confirmUnless(isConfirmed, `Forget ${subject}?`);
  for (const { id } of meant) await api.security.forgetPasscode({ id });
  report(settings, { done: true }, [`Forgot ${subject}.`]);
};

const forgetDevice: Forget = async ({ api, settings }, meant, isConfirmed) => {
  const { name } = meant[0];
  await confirmUnless(isConfirmed, `Forget ${name} and its passcode?`);
  for (const { id } of meant) await api.devices.forget({ id, evenIfOnline: true });
  report(settings, { done: true }, [`Forgot ${name} and its passcode.`]);
  if (meant.some(({ online }) => online)) {
    note(`${name} is online, so the running Joynery lists it again, as a new device.`);
  }
};

/** Several only if they are twins, which have one device id. */
async function devicesMeant({ api }: Context, query: string): Promise<Meant> {
  const meant = await api.devices.named({ query });
  const [first, ...others] = meant;
  if (!first) {
    throw new JoyneryError(
      "unknown-device",
      `No device called "${query}" is remembered. See: joynery devices`,
    );
  }
  if (others.every(({ deviceId }) => deviceId === first.deviceId)) return [first, ...others];
  const choices = meant.map(({ id, deviceId }) => `${deviceId} (id ${id})`);
  throw new JoyneryError(
    "ambiguous-device",
    `"${query}" could be ${choices.join(" or ")}. Use one of these device ids.`,
  );
}

async function list({ api, settings }: Context): Promise<void> {
  const listed = await api.devices.list();
  const entries = listed
    .filter(({ kind }) => kind !== "bare")
    .sort((a, b) => a.name.localeCompare(b.name))
    .map(({ id, name, model, deviceId, lastSeen, passcode }) => ({
      name,
      model,
      deviceId,
      lastSeen: new Date(lastSeen).toISOString(),
      passcodeRemembered: passcode?.isRemembered ?? false,
      factoryPasscode: passcode?.isFactory ?? false,
      id,
    }));
  const rows = entries.map((entry) => [
    entry.name,
    entry.model,
    new Date(entry.lastSeen).toLocaleString("en", { dateStyle: "medium", timeStyle: "short" }),
    [entry.factoryPasscode && "factory", entry.passcodeRemembered && "remembered"].filter(Boolean).join(", "),
    entry.deviceId,
    entry.id,
  ]);
  const heading = ["NAME", "MODEL", "LAST SEEN", "PASSCODE", "DEVICE ID", "ID"];
  report(settings, entries, rows.length > 0 ? table([heading, ...rows]) : []);
  if (rows.length === 0) note("No devices are remembered yet. Find some with: joynery discover");
}
