import { Option, type Command } from "commander";
import { durationMs } from "../../core/audio/pcm.ts";
import { WavRecorder } from "../../core/audio/wav-recorder.ts";
import { checkWritable } from "../../core/base/replace-file.ts";
import { recorder } from "../../core/device/specs.ts";
import { startComputerSpeaker } from "../../core/device/computer-speaker.ts";
import { HostedDevice } from "../../core/device/hosted-device.ts";
import { untilInterrupted } from "../lifetime.ts";
import { settingsOf } from "../options.ts";
import { note, report } from "../terminal.ts";
import { warnAboutInterfaces } from "../interfaces.ts";

interface SinkOptions {
  name: string;
  output?: string;
  record?: string;
}

export function addSink(program: Command): void {
  program
    .command("sink")
    .description("make this computer a speaker")
    .requiredOption("--name <name>", "the name that controllers show")
    .option("--output <name>", "the sound output, as `outputs` lists it (default: the system's)")
    .addOption(
      new Option(
        "--record <file>",
        "write a WAV file instead; it is whole each time a stream closes",
      ).conflicts("output"),
    )
    .action(async ({ name, output, record }: SinkOptions, command: Command) => {
      const settings = settingsOf(command);
      if (record !== undefined) await checkWritable(record);
      warnAboutInterfaces(settings);
      const interrupted = untilInterrupted();
      const network = { interfaces: settings.interfaces, warn: note };
      const recording = record === undefined ? undefined : startRecorder(record, settings);
      const failure = new Promise<never>((_, reject) => recording?.failed.on(reject));
      const device = await (recording
        ? HostedDevice.start(recorder(name, recording), network)
        : startComputerSpeaker({ name, output, ...network }));
      reportTitles(device, settings);
      const job = recording ? `records to ${record}` : `plays on ${output ?? "the default output"}`;
      note(`${name} is ready, and ${job}. Press Ctrl-C to stop.`);
      await Promise.race([interrupted, failure]).finally(() => device.close());
    });
}

function startRecorder(file: string, settings: { json: boolean }): WavRecorder {
  const output = new WavRecorder(file);
  output.saved.on(({ path, format, dataBytes }) => {
    const seconds = Math.round(durationMs(format, dataBytes)) / 1000;
    report(settings, { file: path, seconds, ...format }, [`Saved ${seconds} s in ${path}`]);
  });
  return output;
}

function reportTitles({ sink }: HostedDevice, settings: { json: boolean }): void {
  let shown = "";
  sink?.nowPlaying.on(({ title, artist, album }) => {
    const line = [title, artist, album].filter(Boolean).join(" · ");
    if (line && line !== shown) report(settings, { title, artist, album }, [`Playing ${line}`]);
    shown = line;
  });
}
