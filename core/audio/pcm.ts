/** Signed 16-bit little-endian samples, the channels interleaved. */
export interface PcmFormat {
  readonly rate: number;
  readonly channels: number;
}

export const SAMPLE_BYTES = 2;

export const frameBytes = ({ channels }: PcmFormat): number => channels * SAMPLE_BYTES;

export const bytesPerSecond = (format: PcmFormat): number => format.rate * frameBytes(format);

export const durationMs = (format: PcmFormat, bytes: number): number =>
  (bytes * 1000) / bytesPerSecond(format);

export const wholeFrames = (format: PcmFormat, bytes: number): number => bytes - (bytes % frameBytes(format));

export const isSameFormat = (a: PcmFormat, b: PcmFormat): boolean =>
  a.rate === b.rate && a.channels === b.channels;

export function describeChannels(channels: number): string {
  return ["mono", "stereo"][channels - 1] ?? `${channels} channels`;
}

/** Where a sink's audio goes. A recording has `write`, and a sound card has a `schedule`. */
export interface AudioOutput {
  open(format: PcmFormat): Promise<void>;
  /** Gets the audio bit for bit, once its time has come. */
  write?(pcm: Uint8Array): void;
  /** A speaker drops what comes after its time. A file has no reason to. */
  readonly keepsLateAudio?: boolean;
  readonly schedule?: Schedule;
  close(): Promise<void>;
}

/** Gets audio ahead of its time, and makes it heard on time. Times are milliseconds of stream time. */
export interface Schedule {
  /** What is due sooner than this can no longer be added or cut. */
  readonly delayMs: number;
  /** Stream time minus the local clock. */
  setOffset(ms: number): void;
  setGain(gain: number): void;
  add(pcm: Uint8Array, startsAt: number): void;
  /** Drops what is due from that time on. */
  cut(at: number): void;
}
