import { basename } from "node:path";
import { Option, type Command } from "commander";
import type { PcmSource } from "../../core/audio/pcm.ts";
import { openWavFile, readWav } from "../../core/audio/wav-reader.ts";
import type { PlayerState } from "../../core/controller/player.ts";
import { cancelled } from "../../core/net/clock.ts";
import { onInterrupt } from "../lifetime.ts";
import { collect, UsageError } from "../options.ts";
import { note, report, showProgress } from "../terminal.ts";
import { findDevice, withController, type Context } from "../with-controller.ts";

const STANDARD_INPUT = "-";

interface Track {
  title: string;
  source: PcmSource;
}

export function addPlay(program: Command): void {
  program
    .command("play")
    .description("play 16-bit WAV files, and return when the last sample has played")
    .argument("<file...>", "- reads standard input")
    .requiredOption("--to <device>", "the speaker (repeatable)", collect)
    .addOption(new Option("--codec <codec>", "how the audio travels").choices(["raw"]).default("raw"))
    .action(async (files: string[], flags: { to: string[] }, command: Command) => {
      if (files.filter((file) => file === STANDARD_INPUT).length > 1) {
        throw new UsageError("Give - only once.");
      }
      const tracks: Track[] = [];
      try {
        // All are opened first, so that a bad file shows before anything has played.
        for (const file of files) tracks.push(await openTrack(file));
        await withController(command, (context) => play(context, tracks, flags.to));
      } finally {
        for (const { source } of tracks) source.close();
      }
    });
}

async function openTrack(file: string): Promise<Track> {
  if (file !== STANDARD_INPUT) return { title: basename(file), source: await openWavFile(file) };
  return { title: "Standard input", source: await readWav(process.stdin, "Standard input") };
}

async function play(context: Context, tracks: readonly Track[], queries: readonly string[]): Promise<void> {
  const { player } = context.controller;
  const speakers = await Promise.all(queries.map((query) => findDevice(context, query)));
  const names = speakers.map(({ name }) => name);
  player.changed.on((state) => state.phase === "playing" && showProgress(progressOf(state)));
  const stopListening = onInterrupt(() => void player.stop());
  try {
    const played = [];
    for (const { title, source } of tracks) {
      note(`Playing ${title} on ${names.join(" and ")}`);
      if (
        (await player.play(
          source,
          title,
          speakers.map(({ id }) => id),
        )) === "stopped"
      ) {
        throw cancelled();
      }
      played.push({ title, seconds: Math.round(player.state?.positionMs ?? 0) / 1000 });
    }
    report(context.settings, { speakers: names, played }, []);
  } finally {
    stopListening();
  }
}

function progressOf({ positionMs, durationMs }: PlayerState): string {
  const time = (ms: number): string =>
    `${Math.floor(ms / 60_000)}:${`${Math.floor(ms / 1000) % 60}`.padStart(2, "0")}`;
  return durationMs ? `${time(positionMs)} / ${time(durationMs)}` : time(positionMs);
}
