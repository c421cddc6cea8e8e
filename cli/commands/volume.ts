import { Option, type Command } from "commander";
import { JoyneryError } from "../../core/base/errors.ts";
import { wholeNumber } from "../options.ts";
import { report } from "../terminal.ts";
import { withDevice } from "../with-controller.ts";

export function addVolume(program: Command): void {
  program
    .command("volume")
    .description("show or set a speaker's volume")
    .argument("<device>")
    .argument("[level]", "within the speaker's own range", wholeNumber(-32_768, 32_767))
    .addOption(new Option("--mute", "silence it").conflicts("unmute"))
    .option("--unmute", "let it sound again")
    .action(
      (device: string, level: number | undefined, flags: { mute?: true; unmute?: true }, command: Command) =>
        withDevice(command, device, async ({ controller: { volume }, settings, id, name }) => {
          const { min, max } = await volume.read(id);
          if (level !== undefined && (level < min || level > max)) {
            throw new JoyneryError("invalid-value", `The volume of ${name} goes from ${min} to ${max}.`);
          }
          if (level !== undefined) await volume.setVolume(id, level);
          if (flags.mute || flags.unmute) await volume.setMute(id, flags.mute ?? false);
          const state = await volume.read(id);
          report(settings, state, [`${state.volume} (${min} to ${max})${state.mute ? ", muted" : ""}`]);
        }),
    );
}
