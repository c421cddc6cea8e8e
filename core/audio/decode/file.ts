import { isSupportedRate } from "../limits.ts";
import { framesIn, type AudioSource } from "../source.ts";
import { openWavFile } from "../wav-reader.ts";
import { openWithFfmpeg } from "./ffmpeg.ts";
import { durationOf, inspectFile, type Inspection, type Names } from "./inspect.ts";
import { DECODED_HERE } from "./thread-messages.ts";
import { openInThread } from "./thread-source.ts";

export interface FileOptions extends Names {
  readonly fromMs: number;
  /** What was found when the file was described, for a format whose header we do not read ourselves. */
  readonly durationMs?: number;
}

/** Looks at the file anew, as it may have changed since it was described. */
export async function decodeFile(path: string, options: FileOptions): Promise<AudioSource> {
  const { name, fromMs } = options;
  const found = await inspectFile(path, options);
  const { container, offset, rate = 0, totalFrames } = found;
  if (found.needsFfmpeg) {
    const durationMs = durationOf(found) ?? options.durationMs;
    const isDurationExact = container.id === "mp4" && Boolean(totalFrames);
    const input = { path, fromMs, durationMs, isDurationExact };
    return openWithFfmpeg({ container, name, reason: whyFfmpeg(found), input });
  }
  const id = DECODED_HERE.find((id) => id === container.id);
  if (id) return openInThread({ container: id, name, file: { path, offset, fromMs } }, { totalFrames });
  return openWavFile(path, { ...options, fromFrame: framesIn({ rate, channels: 1 }, fromMs) });
}

export function whyFfmpeg({ container, codec, rate }: Inspection): string {
  if (rate && !isSupportedRate(rate)) return `holds audio at ${rate} Hz`;
  if (codec === "flac" && container.id === "flac") return "has an unusual sample size";
  if (codec && codec !== "alac") return `holds ${codec.toUpperCase()} audio`;
  const isOurs = ["wav", ...DECODED_HERE].includes(container.id);
  return `is ${container.kind}${isOurs ? " of an unusual kind" : ""}`;
}
