import { resolve } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import type { Command } from "commander";
import type { NamedTrafficDetail } from "../../core/api/types.ts";
import { checkWritable, OWNER_ONLY, saveFile } from "../../core/base/replace-file.ts";
import { reportFailure } from "../failure.ts";
import { onInterrupt } from "../lifetime.ts";
import { UsageError } from "../options.ts";
import { note, report } from "../terminal.ts";
import { withApi, type ApiOptions, type Context } from "../with-api.ts";

/** Long enough for a new device's announcement to name the rows before it. */
const BATCH_MS = 200;

/**
 * It shows a search from its first packet, which a running app has long sent. The app's recording would also put
 * what the person did there into files that are meant to be passed on.
 */
const OWN_RECORDING: ApiOptions = {
  alone: true,
  waitsForInterfaces: true,
  own: { recordsTraffic: true, searchesAllNames: true, remembersDevices: false, wifi: undefined },
};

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
    .action(async (files: Files, command: Command) => {
      await checkFiles(files);
      await withApi(command, (context) => record(context, files), OWN_RECORDING);
    });
}

/** A file that cannot be written should fail now, and not after the recording. */
async function checkFiles({ capture, archive }: Files): Promise<void> {
  if (capture && archive && resolve(capture) === resolve(archive)) {
    throw new UsageError("--capture and --archive name the same file. Give each its own.");
  }
  if (capture !== undefined) await checkWritable(capture);
  if (archive !== undefined) await checkWritable(archive);
}

async function record(context: Context, { capture, archive }: Files): Promise<void> {
  const { api } = context;
  const dropped = await follow(context);
  if ((capture ?? archive) && dropped > 0) {
    note(`The recording was full, and lacks its first ${dropped} entries.`);
  }
  if (capture) await save(capture, await api.traffic.exportCapture());
  if (archive) await save(archive, await api.traffic.exportDiagnostics());
}

/** One file's failure does not cost the other. */
async function save(path: string, base64: string): Promise<void> {
  try {
    await saveFile(path, Buffer.from(base64, "base64"), OWNER_ONLY);
    note(`Wrote ${path}.`);
  } catch (error) {
    reportFailure(error);
  }
}

/** Resolves to the number of entries that have left the recording. */
async function follow({ api, settings }: Context): Promise<number> {
  const finished = new AbortController();
  const finish = (): void => finished.abort();
  const stopListening = onInterrupt(finish);
  const deadline = settings.timeoutMs === undefined ? undefined : setTimeout(finish, settings.timeoutMs);
  let lastId = 0;
  let dropped = 0;
  note("Recording. Press Ctrl-C to stop.");
  try {
    while (!finished.signal.aborted) {
      // The end cuts the wait short, and what came during it is still printed.
      await delay(BATCH_MS, undefined, { signal: finished.signal }).catch(() => {});
      const { entries, oldestId } = await api.traffic.details({ afterId: lastId });
      dropped = oldestId - 1;
      if (dropped > lastId) note(`${dropped - lastId} came too fast to be printed.`);
      for (const entry of entries) {
        const time = new Date(entry.time).toISOString();
        report(settings, { ...entry, time }, [`${time} ${lineOf(entry)}`]);
        lastId = entry.id;
      }
    }
  } finally {
    clearTimeout(deadline);
    stopListening();
  }
  return dropped;
}

function lineOf({ direction, device, address, kind, subject, call, gist }: NamedTrafficDetail): string {
  const way = direction === "sent" ? "to  " : "from";
  return [way, (device ?? address).padEnd(20), kind.padEnd(12), subject, call && `(${call.tookMs} ms)`, gist]
    .filter(Boolean)
    .join(" ");
}
