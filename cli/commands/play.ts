import { Option, type Command } from "commander";
import type { PlayInput } from "../../core/api/play-client.ts";
import type { Codec, PlaybackProgress } from "../../core/api/types.ts";
import { CODECS } from "../../core/api/values.ts";
import { JoyneryError } from "../../core/base/errors.ts";
import { allOf } from "../../core/base/in-words.ts";
import { onInterrupt } from "../lifetime.ts";
import { collect, UsageError } from "../options.ts";
import { playTime } from "../play-time.ts";
import { findSpeakers } from "../speakers.ts";
import { note, report, showProgress } from "../terminal.ts";
import { withApi, type Context } from "../with-api.ts";

/** It reads audio files, so it is loaded only when something is to be played. */
const loadPlayClient = () => import("../../core/api/play-client.ts");

const STANDARD_INPUT = "-";

interface Flags {
  to: string[];
  codec: Codec;
}

export function addPlay(program: Command): void {
  program
    .command("play")
    .description("play files, and return when the last sample has played")
    .argument(
      "<file...>",
      "WAV; - reads standard input. A speaker that decodes by itself also takes MP3, FLAC or a URL",
    )
    .requiredOption("--to <device>", "a speaker or a saved group (repeatable)", collect)
    .addOption(
      new Option("--codec <codec>", "how the audio travels; a speaker without it gets raw")
        .choices(CODECS)
        .default("raw"),
    )
    .action(async (files: string[], flags: Flags, command: Command) => {
      if (files.filter((file) => file === STANDARD_INPUT).length > 1) {
        throw new UsageError("Give - only once.");
      }
      const { closeInputs } = await loadPlayClient();
      const inputs: PlayInput[] = [];
      try {
        // All are looked at first, so that a bad file shows before anything has played.
        for (const file of files) inputs.push(await inputOf(file));
        await withApi(command, (context) => play(context, inputs, flags), { devices: flags.to });
      } finally {
        closeInputs(inputs);
        if (files.includes(STANDARD_INPUT)) process.stdin.destroy();
      }
    });
}

async function inputOf(file: string): Promise<PlayInput> {
  const { pathInput, urlInput, wavStreamInput } = await loadPlayClient();
  if (/^[a-z]{2,}:\/\//i.test(file)) return urlInput(file);
  return file === STANDARD_INPUT ? wavStreamInput(process.stdin, "Standard input") : pathInput(file);
}

async function play(context: Context, inputs: readonly PlayInput[], { to, codec }: Flags): Promise<void> {
  const { playInputs } = await loadPlayClient();
  const chosen = await findSpeakers(context, to);
  showProgress(`Connecting to ${chosen.map(({ name }) => name).join(" and ")}…`);
  const stopping = new AbortController();
  const stopListening = onInterrupt(() => stopping.abort());
  const options = { ids: chosen.map(({ id }) => id), codec, signal: stopping.signal, onProgress: show };
  const { end, speakers, played, skipped } = await playInputs(context.api, inputs, options).finally(
    stopListening,
  );
  if (end === "stopped") throw new JoyneryError("cancelled", "Cancelled.");
  report(context.settings, { speakers, played }, []);
  if (skipped.length > 0) {
    throw new JoyneryError("unsupported-audio", `${allOf(skipped)} could not be played. The rest was.`);
  }
}

function show(progress: PlaybackProgress): void {
  if (progress.kind === "warning") {
    note(progress.message);
  } else if (progress.kind === "track") {
    note(`Playing ${progress.title} on ${progress.speakers.join(" and ")}`);
  } else if (progress.kind === "position") {
    const time = playTime(progress.positionMs, progress.durationMs);
    showProgress(progress.isPaused ? `${time}, paused` : time);
  }
}
