// For the formats that have no decoder of our own.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { resolve } from "node:path";
import type { Readable, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { hasCode, JoyneryError, messageOf, systemCode } from "../../base/errors.ts";
import { StreamReader, type ByteReader } from "../byte-reader.ts";
import { framesIn, type AudioSource } from "../source.ts";
import { readWavFrom } from "../wav-reader.ts";
import { NeedsFfmpeg } from "../wav/refusals.ts";
import type { Container, ContainerId } from "./containers.ts";
import { copyProtected } from "./refusals.ts";

/** ffmpeg takes the nearest, so DSD and the like come at a rate that we can play. */
const RATES = [
  8_000, 11_025, 12_000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 64_000, 88_200, 96_000, 176_400,
  192_000,
];
const MAX_LOG_LENGTH = 65_536;
const MAX_CHUNK_BYTES = 65_536;
/** A length in a header can be this far off in a file that is whole. */
const LENGTH_TOLERANCE_MS = 1_000;
const PROBE_TIMEOUT_MS = 10_000;
/** A jump in these can land seconds off. Ten minutes of them are decoded in half a second. */
const ROUGHLY_INDEXED: ContainerId[] = ["wav", "asf"];
/** ffmpeg 5 begins the line with the format, and ffmpeg 9 with the input's number. */
const DRM_WARNING = /^\[(asf|in#0)\b.*DRM protected stream/m;
const MAX_DECODED_JUMP_MS = 10 * 60_000;
/** From the start, counting the frames is more exact than the file's own times. */
const COUNTED_FRAMES = ["asettb=1/sr", "asetpts=N"];
const QUIET = ["-hide_banner", "-nostdin", "-nostats"];

export interface FfmpegFile {
  readonly path: string;
  readonly fromMs: number;
  readonly durationMs?: number;
  /** The audio is cut at that length, because ffmpeg would leave the encoder's padding in. */
  readonly isDurationExact?: boolean;
}

export interface FfmpegJob {
  readonly container: Container;
  readonly name: string;
  /** Why ffmpeg is needed, such as "holds AAC audio". */
  readonly reason: string;
  /** The source takes a stream over. */
  readonly input: FfmpegFile | ByteReader;
  /** A stream's exact length, because ffmpeg would leave the encoder's padding in. */
  readonly cutAtMs?: number;
}

const seconds = (ms: number): string => (Math.max(0, ms) / 1_000).toFixed(6);

/** It is told which reader to use and may use one protocol, so neither a name nor a playlist leads it elsewhere. */
function inputArguments({ id }: Container, path?: string): string[] {
  const [protocol, address] = path === undefined ? ["pipe", "0"] : ["file", resolve(path)];
  return ["-f", id, "-protocol_whitelist", protocol, "-i", `${protocol}:${address}`];
}

function outputArguments(...filters: string[]): string[] {
  const graph = [`aformat=sample_rates=${RATES.join("|")}`, ...filters].join(",");
  return ["-map", "0:a:0", "-map_metadata", "-1", "-af", graph, "-c:a", "pcm_f32le", "-f", "wav", "pipe:1"];
}

/** How far ffmpeg may go without decoding. The rest of the way is decoded and dropped. */
function jumpFor({ id }: Container, fromMs: number): number {
  if (ROUGHLY_INDEXED.includes(id) && fromMs < MAX_DECODED_JUMP_MS) return 0;
  // A decoder needs some audio before its output is good.
  return Math.max(0, Math.floor(fromMs / 1_000) - 1) * 1_000;
}

function argumentsFor({ container, input, cutAtMs }: FfmpegJob): string[] {
  if (!("path" in input)) {
    const startSoon = ["-probesize", "32768", "-analyzeduration", "100000"];
    return [
      ...QUIET,
      ...startSoon,
      ...inputArguments(container),
      "-flush_packets",
      "1",
      ...(cutAtMs ? ["-t", seconds(cutAtMs), ...outputArguments(...COUNTED_FRAMES)] : outputArguments()),
    ];
  }
  const { path, fromMs, durationMs = 0, isDurationExact } = input;
  const jumpMs = jumpFor(container, fromMs);
  return [
    ...QUIET,
    ...(jumpMs > 0 ? ["-ss", seconds(jumpMs)] : []),
    ...inputArguments(container, path),
    ...(fromMs > jumpMs ? ["-ss", seconds(fromMs - jumpMs)] : []),
    ...(isDurationExact ? ["-t", seconds(durationMs - fromMs)] : []),
    ...(jumpMs > 0 ? outputArguments() : outputArguments(...COUNTED_FRAMES)),
  ];
}

/** For a file whose header nothing else reads. Undefined without ffmpeg, or if it cannot tell either. */
export function durationByFfmpeg(path: string, container: Container): Promise<number | undefined> {
  const options = { timeout: PROBE_TIMEOUT_MS, windowsHide: true };
  return new Promise((resolve) => {
    // Given no output, it describes its input and fails.
    execFile("ffmpeg", [...QUIET, ...inputArguments(container, path)], options, (_error, _output, log) => {
      const parts = /^ {2}Duration: (\d+:\d+:[\d.]+)/m.exec(log)?.[1]?.split(":") ?? [];
      resolve(1_000 * parts.reduce((sum, part) => 60 * sum + Number(part), 0) || undefined);
    });
  });
}

export async function openWithFfmpeg(job: FfmpegJob): Promise<AudioSource> {
  const { name, input } = job;
  const file = "path" in input ? input : undefined;
  const ffmpeg = new FfmpegProcess(job);
  let wav: AudioSource;
  try {
    await ffmpeg.started;
    wav = await readWavFrom(new StreamReader(ffmpeg.output), name).finally(() => ffmpeg.refuseProtected());
  } catch (error) {
    if (hasCode(error, "not-audio")) await ffmpeg.checkEnd();
    ffmpeg.stop();
    throw error;
  }

  const description = await ffmpeg.description;
  const fits16Bits = /^ +Stream #0:.*: Audio: .*, (s16|u8)p?\b/m.test(description);
  const format = { ...withoutUsualMask(wav), fits16Bits };
  const totalFrames = file?.durationMs === undefined ? undefined : framesIn(format, file.durationMs);
  let position = framesIn(format, file?.fromMs ?? 0);
  const source = {
    format,
    totalFrames,
    isCutOff: false,
    async read(frames: number): Promise<Float32Array> {
      const samples = await wav.read(frames);
      position += samples.length / format.channels;
      if (samples.length > 0 || ffmpeg.isStopped) return samples;
      await ffmpeg.checkEnd();
      source.isCutOff = position + framesIn(format, LENGTH_TOLERANCE_MS) < (totalFrames ?? 0);
      return samples;
    },
    close(): void {
      ffmpeg.stop();
      wav.close();
    },
  };
  return source;
}

/** ffmpeg always gives one, and a track joins the next only if their formats are the same. */
function withoutUsualMask({ format }: AudioSource) {
  return format.channels > 2 ? format : { rate: format.rate, channels: format.channels };
}

class FfmpegProcess {
  isStopped = false;
  readonly output: Readable;
  readonly started: Promise<unknown>;
  /** What it says of its input, just before the first audio. */
  readonly description: Promise<string>;
  readonly #child;
  readonly #status: Promise<number | null>;
  #log = "";
  #inputFailure: { readonly error: unknown } | undefined;

  constructor(private readonly job: FfmpegJob) {
    const child = spawn("ffmpeg", argumentsFor(job), { windowsHide: true });
    this.#child = child;
    this.output = child.stdout;
    this.#status = new Promise((resolve) => child.once("close", resolve));
    this.started = once(child, "spawn").then(
      () => void this.#feed(child.stdin),
      (cause: unknown) => {
        if (systemCode(cause) === "ENOENT") throw new NeedsFfmpeg(job.name, job.reason);
        throw new JoyneryError(
          "unsupported-audio",
          `Cannot start ffmpeg for ${job.name}: ${messageOf(cause)}.`,
        );
      },
    );
    this.description = new Promise((resolve) => {
      child.stderr.setEncoding("utf8").on("data", (text: string) => {
        this.#log = (this.#log + text).slice(-MAX_LOG_LENGTH);
        if (/^Output #0/m.test(this.#log)) resolve(this.#log);
      });
      child.once("close", () => resolve(this.#log));
    });
  }

  /** ffmpeg only warns of encrypted WMA, and then decodes it to noise. */
  async refuseProtected(): Promise<void> {
    if (DRM_WARNING.test(await this.description)) throw copyProtected(this.job.name);
  }

  /** Call it when the output has ended. Fails if that was for a bad reason. */
  async checkEnd(): Promise<void> {
    const status = await this.#status;
    const wasStopped = this.isStopped;
    this.stop();
    if (this.#inputFailure) throw this.#inputFailure.error;
    if (status === 0 || wasStopped) return;
    const cause = new Error(this.#log.trim().split("\n").at(-1));
    throw new JoyneryError("unsupported-audio", `ffmpeg could not decode ${this.job.name}.`, { cause });
  }

  stop(): void {
    this.isStopped = true;
    this.#child.kill("SIGKILL");
    if (!("path" in this.job.input)) this.job.input.close();
  }

  async #feed(stdin: Writable): Promise<void> {
    // ffmpeg closes its input when it gives up, and its status tells of that.
    await pipeline(this.#inputBytes(), stdin).catch(() => {});
  }

  async *#inputBytes(): AsyncGenerator<Buffer> {
    const { input } = this.job;
    if ("path" in input) return;
    try {
      while ((await input.peek(1)).length > 0) yield await input.takeUnits(1, MAX_CHUNK_BYTES);
    } catch (error) {
      if (systemCode(error) !== "EPIPE") this.#inputFailure = { error };
    }
  }
}
