import type { Command } from "commander";
import { fromFailure } from "../../core/base/errors.ts";
import { readAuthorityFile } from "../bridges/authority-file.ts";
import { requireNameOrOthers, statusRows, untilStarted, yesOrNo } from "../bridges/status.ts";
import { listedOrFound } from "../listed-device.ts";
import { UsageError } from "../options.ts";
import { askSecret, canPrompt } from "../prompts.ts";
import { note, report, table } from "../terminal.ts";
import {
  findDevice,
  withApi,
  withDevice,
  withStoredData,
  type Context,
  type DeviceContext,
} from "../with-api.ts";

interface OnFlags {
  user?: string;
  askPassword?: boolean;
  ca?: string;
  prefix?: string;
  discovery?: boolean;
  discoveryPrefix?: string;
}

export function addMqtt(program: Command): void {
  const mqtt = program.command("mqtt").description("bridge devices to Home Assistant and others, by MQTT");
  mqtt
    .command("status", { isDefault: true })
    .description("show how the bridge is doing, and what it exposes")
    .action((_, command: Command) => withStoredData(command, show));
  mqtt
    .command("on")
    .description("switch the bridge on; what is not given stays as it was")
    .argument("[url]", "the broker, as in mqtt://homeassistant.local or mqtts://10.0.0.2")
    .option("--user <name>", 'the user at the broker, or "" for none')
    .option("--ask-password", "ask for the password; a script sets JOYNERY_MQTT_PASSWORD instead")
    .option("--ca <file>", 'the authority that signed the broker\'s certificate, or "" for the usual ones')
    .option("--prefix <prefix>", "what every topic starts with, at first joynery")
    .option("--discovery", "announce devices to Home Assistant, as at first")
    .option("--no-discovery", "do not")
    .option("--discovery-prefix <prefix>", "Home Assistant's own prefix, at first homeassistant")
    .action(switchOn);
  mqtt
    .command("off")
    .description("switch the bridge off")
    .action((_, command: Command) =>
      withStoredData(command, async (context) => {
        await context.api.bridges.configureMqtt({ isOn: false });
        await show(context);
      }),
    );
  const addChoice = (name: string, description: string, isOn: boolean) =>
    mqtt
      .command(name)
      .description(description)
      .argument("[device]")
      .argument("[key...]", "buttons and locks, as joynery mqtt buttons lists them")
      .option("--others", "every device that you have not named, also those found later")
      .action((query: string | undefined, keys: string[], flags: { others?: boolean }, command: Command) => {
        requireNameOrOthers(query, flags);
        return choose(command, query, keys, isOn);
      });
  addChoice("expose", "expose a device, and with keys those of its buttons and locks too", true);
  addChoice("hide", "hide a device, or with keys only those of its buttons and locks", false);
  mqtt
    .command("buttons")
    .description("list a device's buttons and locks, which are exposed only when chosen")
    .argument("<device>")
    .action((query: string, _, command: Command) => withDevice(command, query, showButtons));
}

async function switchOn(url: string | undefined, flags: OnFlags, command: Command): Promise<void> {
  const { user: username, prefix, discovery: hasDiscovery, discoveryPrefix } = flags;
  if (flags.askPassword && !canPrompt()) {
    throw new UsageError("--ask-password needs a terminal. A script sets JOYNERY_MQTT_PASSWORD.");
  }
  const authority = await readAuthorityFile(flags.ca);
  const password = flags.askPassword
    ? await askSecret("The broker's password:")
    : process.env.JOYNERY_MQTT_PASSWORD;
  const change = { isOn: true, url, username, password, authority, prefix, hasDiscovery, discoveryPrefix };
  await withStoredData(command, async (context) => {
    await context.api.bridges.configureMqtt(change);
    await untilStarted(context, "mqtt");
    await show(context);
  });
}

function choose(command: Command, query: string | undefined, keys: string[], isOn: boolean): Promise<void> {
  if (query === undefined) {
    return withStoredData(command, async (context) => {
      await context.api.bridges.expose({ isOn });
      await show(context);
    });
  }
  const work = async (context: Context): Promise<void> => {
    const { bridges } = context.api;
    // Keys are checked against the device, but can be taken back while it is away.
    const find = isOn && keys.length > 0 ? findDevice : listedOrFound;
    const { id } = await find(context, query);
    if (keys.length > 0) await bridges.choose({ id, keys, isOn });
    if (isOn || keys.length === 0) await bridges.expose({ id, isOn });
    await show(context);
  };
  return withApi(command, work, { devices: [query] });
}

async function showButtons({ api, settings, id, name }: DeviceContext): Promise<void> {
  const { choices, problem } = await api.bridges.choices({ id });
  if (problem && choices.length === 0) throw fromFailure(problem);
  const rows = choices.map(({ key, label, kind, isChosen }) => [key, label, kind, isChosen ? "chosen" : ""]);
  report(settings, choices, table(rows));
  if (choices.length === 0) note(`${name} has no buttons or locks.`);
}

async function show({ api, settings: output }: Context): Promise<void> {
  const { settings, choices, hasPassword, ...status } = (await api.bridges.get()).mqtt;
  const { devices } = await api.bridges.offers();
  const { url, username, authority, prefix, hasDiscovery, discoveryPrefix } = settings;
  const exposed = devices.map(({ id, name, isExposed }) => {
    const chosen = choices.chosen.find((each) => each.id === id)?.keys ?? [];
    return { id, name, isExposed, chosen };
  });
  const rows = [
    ...statusRows(status),
    ["Broker", url ?? "none yet"],
    ["User", `${username ?? "none"}, ${hasPassword ? "with" : "without"} a password`],
    ...(authority ? [["Authority", "your own"]] : []),
    ["Topics", `${prefix}/…`],
    ["Home Assistant", hasDiscovery ? `announced on ${discoveryPrefix}/…` : "not announced"],
    ["Exposes new devices", yesOrNo(choices.devices.includesOthers)],
  ];
  const deviceRows = exposed.map(({ id, name, isExposed, chosen }) => {
    const extras = chosen.length > 0 ? `, with ${chosen.join(", ")}` : "";
    return [name, id, isExposed ? `exposed${extras}` : "hidden"];
  });
  const value = {
    ...status,
    settings,
    hasPassword,
    exposesOthers: choices.devices.includesOthers,
    devices: exposed,
  };
  report(output, value, [...table(rows), ...(deviceRows.length > 0 ? ["", ...table(deviceRows)] : [])]);
}
