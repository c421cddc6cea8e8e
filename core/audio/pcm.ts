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

export interface PcmSource {
  readonly format: PcmFormat;
  /** Unknown for a pipe. */
  readonly totalBytes?: number;
  /** The data ended before its header said it would. Known for certain once it has been read. */
  readonly isCutOff?: boolean;
  /** Whole frames, up to this many bytes. Empty at the end. */
  read(bytes: number): Promise<Buffer>;
  close(): void;
}

/** Where a sink's audio goes when its time has come. */
export interface AudioOutput {
  open(format: PcmFormat): Promise<void>;
  write(pcm: Uint8Array): void;
  close(): Promise<void>;
}
