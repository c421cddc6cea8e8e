import { resolve } from "node:path";
import type { Command } from "commander";
import { checkWritable, OWNER_ONLY, saveFile } from "../../core/base/replace-file.ts";
import { Controller } from "../../core/controller/controller.ts";
import { every, sleep } from "../../core/net/clock.ts";
import { diagnosticArchive } from "../../core/traffic/archive.ts";
import { encodeCapture } from "../../core/traffic/capture.ts";
import { detailOf, type TrafficDetail } from "../../core/traffic/detail.ts";
import { PeerNames } from "../../core/traffic/peer-names.ts";
import { Recorder } from "../../core/traffic/recorder.ts";
import { onInterrupt } from "../lifetime.ts";
import { settingsOf, UsageError, type Settings } from "../options.ts";
import { reportFailure } from "../failure.ts";
import { note, report } from "../terminal.ts";
import { warnAboutInterfaces } from "../interfaces.ts";

/** Long enough for a new device's announcement to name the rows before it. */
const BATCH_MS = 200;

interface Files {
  capture?: string;
  archive?: string;
}

export function addTraffic(program: Command): void {
  program
    .command("traffic")
    .description("search for devices and print the packets and messages, until interrupted or --timeout")
    .option("--capture <file>", "at the end, write them for Wireshark, as pcapng")
    .option("--archive <file>", "at the end, write a zip file for a bug report")
    .action((files: Files, command: Command) => run(settingsOf(command), files));
}

async function run(settings: Settings, { capture, archive }: Files): Promise<void> {
  if (capture && archive && resolve(capture) === resolve(archive)) {
    throw new UsageError("--capture and --archive name the same file. Give each its own.");
  }
  // A file that cannot be written should fail now, and not after the recording.
  for (const path of [capture, archive]) if (path !== undefined) await checkWritable(path);

  const recorder = new Recorder();
  const warn = recorder.noting(note);
  warnAboutInterfaces(settings);
  const controller = await Controller.start({ ...settings, warn, tap: recorder });
  try {
    await follow(controller, recorder, settings);
    const dropped = recorder.oldestId - 1;
    if ((capture ?? archive) && dropped > 0) {
      note(`The recording was full, and lacks its first ${dropped} entries.`);
    }
    if (capture) await save(capture, encodeCapture(recorder.after()));
    if (archive) await save(archive, diagnosticArchive(controller, recorder));
  } finally {
    await controller.close();
  }
}

/** One file's failure does not cost the other. */
async function save(path: string, content: Uint8Array): Promise<void> {
  try {
    await saveFile(path, content, OWNER_ONLY);
    note(`Wrote ${path}.`);
  } catch (error) {
    reportFailure(error);
  }
}

async function follow(controller: Controller, recorder: Recorder, settings: Settings): Promise<void> {
  const names = new PeerNames(controller);
  let lastId = 0;
  const printNew = (): void => {
    if (recorder.oldestId > lastId + 1) {
      note(`${recorder.oldestId - lastId - 1} came too fast to be printed.`);
    }
    for (const entry of recorder.after(lastId)) {
      const { aliases, ...detail } = detailOf(entry);
      const [time, device] = [new Date(detail.time).toISOString(), names.of(aliases)];
      report(settings, { ...detail, time, device }, [`${time} ${lineOf(detail, device)}`]);
      lastId = entry.id;
    }
  };

  const interrupted = new AbortController();
  const stopListening = onInterrupt(() => interrupted.abort());
  const timer = every(controller.clock, BATCH_MS, printNew);
  note("Recording. Press Ctrl-C to stop.");
  await sleep(controller.clock, settings.timeoutMs ?? Infinity, interrupted.signal);
  timer.cancel();
  stopListening();
  printNew();
}

function lineOf(row: Omit<TrafficDetail, "aliases">, device = row.address): string {
  const { direction, kind, subject, call, gist } = row;
  const way = direction === "sent" ? "to  " : "from";
  return [way, device.padEnd(20), kind.padEnd(12), subject, call && `(${call.tookMs} ms)`, gist]
    .filter(Boolean)
    .join(" ");
}
