import { Option, type Command } from "commander";
import { anyFileTrack, urlTrack } from "../../core/audio/media-track.ts";
import { pipeTrack, type Track } from "../../core/audio/track.ts";
import { readWav } from "../../core/audio/wav-reader.ts";
import { JoyneryError } from "../../core/base/errors.ts";
import { allOf } from "../../core/base/in-words.ts";
import type { PlayerState } from "../../core/controller/playback/player.ts";
import { cancelled } from "../../core/net/clock.ts";
import { CODECS, type Codec } from "../../core/services/stream/capabilities.ts";
import { onInterrupt } from "../lifetime.ts";
import { collect, UsageError } from "../options.ts";
import { findSpeakers } from "../speakers.ts";
import { note, report, showProgress } from "../terminal.ts";
import { withController, type Context } from "../with-controller.ts";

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
      try {
        // All are looked at first, so that a bad file shows before anything has played.
        const tracks: Track[] = [];
        for (const file of files) tracks.push(await trackOf(file));
        await withController(command, (context) => play(context, tracks, flags));
      } finally {
        if (files.includes(STANDARD_INPUT)) process.stdin.destroy();
      }
    });
}

async function trackOf(file: string): Promise<Track> {
  if (/^[a-z]{2,}:\/\//i.test(file)) return urlTrack(file);
  if (file !== STANDARD_INPUT) return anyFileTrack(file);
  return pipeTrack(await readWav(process.stdin, "Standard input"), "Standard input");
}

/** Notes how much of the track is read, as a pipe does not say beforehand. */
function counted(track: Track): Track & { readonly entry: { title: string; seconds: number } } {
  const entry = { title: track.title, seconds: (track.media?.durationMs ?? 0) / 1000 };
  return {
    ...track,
    entry,
    async open(fromFrame) {
      const source = await track.open(fromFrame);
      const { rate, channels } = source.format;
      let frames = 0;
      const read = async (wanted: number): Promise<Float32Array> => {
        const samples = await source.read(wanted);
        frames += samples.length / channels;
        entry.seconds = Math.round((1000 * frames) / rate) / 1000;
        return samples;
      };
      return {
        format: source.format,
        read,
        close: () => source.close(),
        get isCutOff() {
          return source.isCutOff;
        },
      };
    },
  };
}

async function play(context: Context, tracks: readonly Track[], { to, codec }: Flags): Promise<void> {
  const { player } = context.controller;
  const speakers = await findSpeakers(context, to);
  const names = speakers.map(({ name }) => name);
  for (const { id } of speakers) {
    const refusal = tracks.map((track) => player.refusalOf(track, id)).find(Boolean);
    if (refusal) throw refusal;
    player.setCodec(id, codec);
  }
  const queue = tracks.map(counted);
  const skipped = new Set<Track>();
  player.skipped.on((track) => skipped.add(track));
  const heardOn = new Set<string>();
  let announced: number | undefined;
  player.changed.on((state) => {
    for (const { id, status } of state.speakers) if (status === "ready") heardOn.add(id);
    const { phase, track } = state;
    if (phase !== "playing" || !track) return;
    if (announced !== track.id) {
      const working = speakers.filter((_, at) => !state.speakers[at]?.problem).map(({ name }) => name);
      const queued = queue[player.queue.findIndex(({ id }) => id === track.id)];
      if (queued && !skipped.has(queued) && working.length > 0) {
        note(`Playing ${track.title} on ${working.join(" and ")}`);
      }
    }
    announced = track.id;
    showProgress(progressOf(state));
  });
  showProgress(`Connecting to ${names.join(" and ")}…`);
  const stopListening = onInterrupt(() => void player.stop());
  try {
    const end = await player.play(
      queue,
      speakers.map(({ id }) => id),
    );
    if (end === "stopped") throw cancelled();
    const result = {
      speakers: speakers.filter(({ id }) => heardOn.has(id)).map(({ name }) => name),
      played: queue.filter((track) => !skipped.has(track)).map(({ entry }) => entry),
    };
    report(context.settings, result, []);
    if (skipped.size > 0) {
      const titles = allOf([...skipped].map(({ title }) => title));
      throw new JoyneryError("unsupported-audio", `${titles} could not be played. The rest was.`);
    }
  } finally {
    stopListening();
  }
}

function progressOf({ positionMs, track }: PlayerState): string {
  const time = (ms: number): string =>
    `${Math.floor(ms / 60_000)}:${`${Math.floor(ms / 1000) % 60}`.padStart(2, "0")}`;
  return track?.durationMs ? `${time(positionMs)} / ${time(track.durationMs)}` : time(positionMs);
}
