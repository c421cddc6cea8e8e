import { access, constants, stat } from "node:fs/promises";
import { dirname } from "node:path";
import type { Command } from "commander";
import { durationMs } from "../../core/audio/pcm.ts";
import { WavRecorder } from "../../core/audio/wav-recorder.ts";
import { fileError, JoyneryError } from "../../core/base/errors.ts";
import { recorder } from "../../core/simulator/blueprints.ts";
import { VirtualDevice } from "../../core/simulator/virtual-device.ts";
import { untilInterrupted } from "../lifetime.ts";
import { settingsOf } from "../options.ts";
import { note, report } from "../terminal.ts";
import { warnAboutInterfaces } from "../with-controller.ts";

export function addSink(program: Command): void {
  program
    .command("sink")
    .description("make this computer a speaker that records what is played to it")
    .requiredOption("--name <name>", "the name that controllers show")
    .requiredOption("--record <file>", "the WAV file to write; it is whole each time a stream closes")
    .action(async ({ name, record }: { name: string; record: string }, command: Command) => {
      const settings = settingsOf(command);
      await checkWritable(record);
      warnAboutInterfaces(settings);
      const output = new WavRecorder(record);
      output.saved.on(({ path, format, dataBytes }) => {
        const seconds = Math.round(durationMs(format, dataBytes)) / 1000;
        report(settings, { file: path, seconds, ...format }, [`Saved ${seconds} s in ${path}`]);
      });
      const failure = new Promise<never>((_, reject) => output.failed.on(reject));
      const interrupted = untilInterrupted();
      const device = await VirtualDevice.start(recorder(name, output), {
        interfaces: settings.interfaces,
        warn: note,
      });
      note(`${name} is ready, and records to ${record}. Press Ctrl-C to stop.`);
      await Promise.race([interrupted, failure]).finally(() => device.close());
    });
}

/** Checked now, without touching the file, and not only when someone first plays. */
async function checkWritable(path: string): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  if (existing?.isDirectory()) throw new JoyneryError("file-error", `Cannot write ${path}: it is a folder.`);
  await access(existing ? path : dirname(path), constants.W_OK).catch((error: unknown) =>
    Promise.reject(fileError("write", path, error)),
  );
}
