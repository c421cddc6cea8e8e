import { Option, type Command } from "commander";
import { JoyneryError } from "../../core/base/errors.ts";
import type { VolumeControl, VolumeState } from "../../core/controller/playback/volume.ts";
import { wholeNumber } from "../options.ts";
import { findSpeakers, type Speaker } from "../speakers.ts";
import { report, table } from "../terminal.ts";
import { withController } from "../with-controller.ts";

interface Flags {
  mute?: true;
  unmute?: true;
}

export function addVolume(program: Command): void {
  program
    .command("volume")
    .description("show or set the volume of a speaker, or of each in a saved group")
    .argument("<device>")
    .argument("[level]", "within the speaker's own range", wholeNumber(-32_768, 32_767))
    .addOption(new Option("--mute", "silence it").conflicts("unmute"))
    .option("--unmute", "let it sound again")
    .action((query: string, level: number | undefined, flags: Flags, command: Command) =>
      withController(command, async (context) => {
        const { controller, settings } = context;
        const speakers = await findSpeakers(context, [query]);
        // All are checked first, so that a group is not left half changed.
        await Promise.all(speakers.map((speaker) => check(controller.volume, speaker, level, flags)));
        const results = await Promise.all(
          speakers.map(async (speaker) => ({
            name: speaker.name,
            state: await adjust(controller.volume, speaker, level, flags),
          })),
        );
        if (controller.groups.find(query)) {
          const rows = results.map(({ name, state }) => [name, describe(state)]);
          report(
            settings,
            results.map(({ name, state }) => ({ name, ...state })),
            table(rows),
          );
        } else for (const { state } of results) report(settings, state, [describe(state)]);
      }),
    );
}

async function check(
  volume: VolumeControl,
  { id, name }: Speaker,
  level: number | undefined,
  flags: Flags,
): Promise<void> {
  const { min, max, mute } = await volume.read(id);
  if (level !== undefined && (level < min || level > max)) {
    throw new JoyneryError("invalid-value", `The volume of ${name} goes from ${min} to ${max}.`);
  }
  if (mute === undefined && (flags.mute || flags.unmute)) {
    throw new JoyneryError("unsupported", `${name} cannot be muted. Set its volume to ${min} instead.`);
  }
}

async function adjust(
  volume: VolumeControl,
  { id }: Speaker,
  level: number | undefined,
  flags: Flags,
): Promise<VolumeState> {
  if (level !== undefined) await volume.setVolume(id, level);
  if (flags.mute || flags.unmute) await volume.setMute(id, flags.mute ?? false);
  return volume.read(id);
}

const describe = ({ volume, min, max, mute }: VolumeState): string =>
  `${volume} (${min} to ${max})${mute ? ", muted" : ""}`;
