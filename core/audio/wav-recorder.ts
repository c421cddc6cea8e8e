import { open, type FileHandle } from "node:fs/promises";
import { format as formatPath, parse } from "node:path";
import { Emitter } from "../base/emitter.ts";
import { fileError, JoyneryError } from "../base/errors.ts";
import { saveFile } from "../base/replace-file.ts";
import {
  bytesPerSecond,
  frameBytes,
  isSameFormat,
  SAMPLE_BYTES,
  type AudioOutput,
  type PcmFormat,
} from "./pcm.ts";

const HEADER_BYTES = 44;
const LARGEST_SIZE = 0xffff_ffff;
/** The most audio that may wait for the disk: three minutes at CD quality. */
const MAX_WAITING_BYTES = 32 * 2 ** 20;

export function wavHeader(format: PcmFormat, dataBytes: number): Buffer {
  const header = Buffer.alloc(HEADER_BYTES);
  header.write("RIFF....WAVEfmt ", 0);
  header.writeUInt32LE(Math.min(HEADER_BYTES - 8 + dataBytes, LARGEST_SIZE), 4);
  header.writeUInt32LE(16, 16);
  header.writeUInt16LE(1, 20);
  header.writeUInt16LE(format.channels, 22);
  header.writeUInt32LE(format.rate, 24);
  header.writeUInt32LE(bytesPerSecond(format), 28);
  header.writeUInt16LE(frameBytes(format), 32);
  header.writeUInt16LE(SAMPLE_BYTES * 8, 34);
  header.write("data", 36);
  header.writeUInt32LE(Math.min(dataBytes, LARGEST_SIZE), 40);
  return header;
}

export interface Recording {
  readonly path: string;
  readonly format: PcmFormat;
  dataBytes: number;
}

/**
 * Records streams one after another. A file holds one format, so a stream in another starts
 * `name-2.wav`, and so on. The header follows each write, so the file is whole whenever the process is killed.
 */
export class WavRecorder implements AudioOutput {
  readonly saved = new Emitter<Recording>();
  readonly failed = new Emitter<JoyneryError>();
  readonly keepsLateAudio = true;
  #recording: Recording | undefined;
  #file: FileHandle | undefined;
  #fileCount = 0;
  #hasFailed = false;
  #waitingBytes = 0;
  #writes: Promise<unknown> = Promise.resolve();

  constructor(private readonly path: string) {}

  async open(format: PcmFormat): Promise<void> {
    const continued =
      this.#recording && isSameFormat(this.#recording.format, format) ? this.#recording : undefined;
    const recording = continued ?? { path: this.#nextPath(), format, dataBytes: 0 };
    this.#recording = recording;
    try {
      // An earlier file of that name gives way only to a WAV file.
      if (!continued) await saveFile(recording.path, wavHeader(format, 0));
      this.#file = await open(recording.path, "r+");
      this.#hasFailed = false;
    } catch (cause) {
      this.#recording = undefined;
      throw this.#fail(recording.path, cause);
    }
  }

  write(pcm: Uint8Array): void {
    const recording = this.#recording;
    if (!recording || !this.#file || this.#hasFailed) return;
    if (this.#waitingBytes > MAX_WAITING_BYTES) {
      this.#fail(recording.path, new Error("the disk does not keep up with the audio"));
      return;
    }
    this.#writeAt(HEADER_BYTES + recording.dataBytes, pcm);
    recording.dataBytes += pcm.length;
    this.#writeAt(0, wavHeader(recording.format, recording.dataBytes));
  }

  async close(): Promise<void> {
    const file = this.#file;
    const recording = this.#recording;
    if (!file || !recording) return;
    this.#file = undefined;
    await this.#writes;
    await file.close();
    if (!this.#hasFailed) this.saved.emit(recording);
  }

  #writeAt(position: number, bytes: Uint8Array): void {
    const file = this.#file;
    this.#waitingBytes += bytes.length;
    this.#writes = this.#writes
      .then(async () => {
        // A disk that fills up takes a part first, and fails only at the rest.
        for (let done = 0; file && !this.#hasFailed && done < bytes.length;) {
          done += (await file.write(bytes, done, bytes.length - done, position + done)).bytesWritten;
        }
      })
      .catch((cause: unknown) => this.#fail(this.#recording?.path ?? this.path, cause))
      .finally(() => {
        this.#waitingBytes -= bytes.length;
      });
  }

  #fail(path: string, cause: unknown): JoyneryError {
    const error = cause instanceof JoyneryError ? cause : fileError("write", path, cause);
    this.#hasFailed = true;
    this.failed.emit(error);
    return error;
  }

  #nextPath(): string {
    const { dir, name, ext } = parse(this.path);
    this.#fileCount++;
    return this.#fileCount === 1 ? this.path : formatPath({ dir, name: `${name}-${this.#fileCount}`, ext });
  }
}
