import type { Command } from "commander";
import type { Scene, SceneOutcome, ScenePick } from "../../core/api/types.ts";
import { fromFailure, LOCKED } from "../../core/base/errors.ts";
import { fold } from "../../core/base/fold.ts";
import { ignoreFailure } from "../../core/base/log.ts";
import { answerInEnvironment } from "../challenges.ts";
import { markFailed } from "../failure.ts";
import { collect, UsageError } from "../options.ts";
import { indented, note, report, showProgress, table } from "../terminal.ts";
import {
  findDevice,
  unlocked,
  withApi,
  withStoredData,
  type Context,
  type DeviceContext,
} from "../with-api.ts";

/** The picked keys, by the folded DEVICE argument. */
type Picks = ReadonlyMap<string, readonly string[]>;

export function addScene(program: Command): void {
  const scene = program.command("scene").description("save how devices are set, and restore it in one step");
  scene
    .command("list")
    .description("list the saved scenes, with their values")
    .action((_, command: Command) => withStoredData(command, list));
  scene
    .command("save")
    .description("save lights and speakers as they are now, or replace the scene of that name")
    .argument("<name>")
    .argument("<device...>")
    .option(
      "--pick <[device:]keys>",
      'save just these entities of a device, with commas between the keys of "joynery state"; it can be repeated',
      collect,
    )
    .action((name: string, devices: string[], flags: { pick?: string[] }, command: Command) => {
      const picks = parsePicks(flags.pick ?? [], devices);
      return withApi(command, (context) => save(context, name, devices, picks), { devices });
    });
  scene
    .command("run")
    .description("restore a scene, and name each device that did not follow")
    .argument("<name>")
    .action((name: string, _, command: Command) => withApi(command, (context) => run(context, name)));
  scene
    .command("lights-off")
    .description("switch off every light, and nothing else")
    .action((_, command: Command) => withApi(command, lightsOff));
  scene
    .command("rename")
    .description("give a scene another name")
    .argument("<name>")
    .argument("<new-name>")
    .action((name: string, to: string, _, command: Command) =>
      withStoredData(command, async (context) => {
        await context.api.scenes.rename({ name, to });
        await list(context);
      }),
    );
  scene
    .command("delete")
    .description("delete a scene")
    .argument("<name>")
    .action((name: string, _, command: Command) =>
      withStoredData(command, async (context) => {
        await context.api.scenes.delete({ name });
        await list(context);
      }),
    );
}

/** A name may have a colon, and a key has none. */
function parsePicks(words: readonly string[], devices: readonly string[]): Picks {
  const picks = new Map<string, string[]>();
  for (const word of words) {
    const colon = word.lastIndexOf(":");
    const keys = word
      .slice(colon + 1)
      .split(",")
      .map((key) => key.trim());
    if (colon < 0 && devices.length > 1) {
      throw new UsageError(`Say which device --pick means, as in --pick "${devices.at(-1)}:${word}".`);
    }
    const device = colon < 0 ? (devices[0] ?? "") : word.slice(0, colon);
    if (!devices.some((each) => fold(each) === fold(device))) {
      throw new UsageError(`--pick names "${device}", which is not among the scene's devices.`);
    }
    if (keys.includes("")) throw new UsageError("--pick takes keys, as in --pick power,brightness.");
    picks.set(fold(device), [...(picks.get(fold(device)) ?? []), ...keys]);
  }
  return picks;
}

async function save(context: Context, name: string, queries: readonly string[], picks: Picks): Promise<void> {
  const found = await Promise.all(
    queries.map(async (query) => ({
      device: await findDevice(context, query),
      keys: picks.get(fold(query)),
    })),
  );
  const devices = new Map<string, ScenePick>();
  for (const { device, keys } of found) {
    if (keys) await unlockFor(device, keys);
    // One device may be named twice, by its name and by its id.
    const earlier = devices.get(device.id)?.keys;
    devices.set(device.id, { id: device.id, keys: keys ? [...(earlier ?? []), ...keys] : earlier });
  }
  const saved = await context.api.scenes.save({ name, devices: [...devices.values()].map(asArgument) });
  report(context.settings, saved, sceneLines(saved));
  for (const each of saved.leftOut) {
    note(`${each} is left out, as it is neither a light nor a speaker. Choose its settings with --pick.`);
  }
}

const asArgument = ({ id, keys }: ScenePick) => ({ id, keys: keys && [...keys] });

/** It asks for the passcode only if one of these keys may be behind it. */
function unlockFor(device: DeviceContext, keys: readonly string[]): Promise<void> {
  return unlocked(device, async () => {
    const state = await device.api.entities.read({ id: device.id });
    for (const key of keys) {
      const { problem } = state.entities.find((entity) => entity.key === key) ?? state;
      if (problem && LOCKED.includes(problem.code)) throw fromFailure(problem);
    }
  });
}

async function run(context: Context, name: string): Promise<void> {
  await offerPasscode(context, name);
  showProgress(`Running ${name}…`);
  reportOutcome(context, await context.api.scenes.run({ name, searchMs: context.settings.timeoutMs }));
}

/** Only an appliance's settings can be locked. The offer stands until the command ends. */
async function offerPasscode({ api }: Context, name: string): Promise<void> {
  const { passcode, user } = answerInEnvironment();
  if (!passcode) return;
  const scene = (await api.scenes.list()).find((each) => fold(each.name) === fold(name));
  for (const { id, settings } of scene?.devices ?? []) {
    const mayBeLocked = settings.some(({ kind }) => kind === "appliance");
    if (mayBeLocked) void ignoreFailure(api.security.offerPasscode({ id, passcode, user }));
  }
}

async function lightsOff(context: Context): Promise<void> {
  showProgress("Switching off the lights…");
  reportOutcome(context, await context.api.scenes.allLightsOff({ searchMs: context.settings.timeoutMs }));
}

function reportOutcome({ settings }: Context, outcome: SceneOutcome): void {
  const rows = outcome.devices.map(({ name, problem }) => [name, problem ? "did not follow" : "followed"]);
  report(settings, outcome, table(rows));
  const problems = outcome.devices.flatMap(({ problem }) => problem ?? []);
  for (const { message } of problems) note(message);
  if (problems[0]) {
    markFailed({ code: problems[0].code, message: problems.map((each) => each.message).join(" ") });
  }
}

async function list({ api, settings }: Context): Promise<void> {
  const scenes = await api.scenes.list();
  report(settings, scenes, scenes.flatMap(sceneLines));
  if (scenes.length === 0 && !settings.json) note("There are no saved scenes.");
}

function sceneLines({ name, devices }: Scene): string[] {
  const rows = devices.map((device) => [
    device.name,
    device.settings.map(({ key, text }) => `${key} ${text}`).join(", "),
  ]);
  return [name, ...indented(table(rows))];
}
