import { isDeepStrictEqual } from "node:util";
import type { MessagePort } from "node:worker_threads";
import { fromFailure, JoyneryError } from "../../base/errors.ts";
import type { ByteReader } from "../byte-reader.ts";
import type { AudioSource, SourceFormat, Tags } from "../source.ts";
import { decodingThread } from "./decoding-thread.ts";
import type { DecodingJob, SourceReply, SourceReport, SourceRequest, Span } from "./thread-messages.ts";

const MAX_CHUNK_BYTES = 65_536;

export interface ThreadSourceOptions {
  /** The bytes for a job without a path. The source takes it over. */
  readonly input?: ByteReader;
  readonly totalFrames?: number;
}

/** Audio that the decoding thread works out as it is read. */
export async function openInThread(job: DecodingJob, options: ThreadSourceOptions): Promise<AudioSource> {
  const connection = new Connection(job, options.input);
  const reply = await connection.reply();
  if (reply.type !== "opened") throw new JoyneryError("cancelled", `${job.name} was closed.`);
  return new ThreadSource(connection, job, reply.format, reply.tags, options.totalFrames);
}

class ThreadSource implements AudioSource {
  isCutOff = false;
  #unread: Float32Array = new Float32Array();
  /** It is a file that claims to hold sound, and none has come yet. */
  #owesSound: boolean;

  constructor(
    private readonly connection: Connection,
    private readonly job: DecodingJob,
    readonly format: SourceFormat,
    public tags: Tags | undefined,
    readonly totalFrames: number | undefined,
  ) {
    this.#owesSound = job.file?.fromMs === 0 && Boolean(totalFrames);
  }

  async read(frames: number): Promise<Float32Array> {
    if (this.#unread.length === 0) await this.#fetch();
    const samples = this.#unread.subarray(0, Math.floor(frames) * this.format.channels);
    this.#unread = this.#unread.subarray(samples.length);
    return samples;
  }

  close(): void {
    this.#unread = new Float32Array();
    this.#owesSound = false;
    this.connection.close();
  }

  async #fetch(): Promise<void> {
    const reply = await this.connection.ask({ type: "read" });
    if (reply.type === "ended") this.isCutOff ||= reply.isCutOff;
    if (reply.type === "ended" && this.#owesSound) {
      throw new JoyneryError(
        "unsupported-audio",
        `${this.job.name} is damaged or cut off, and holds no sound.`,
      );
    }
    if (reply.type !== "samples") return;
    this.#owesSound = false;
    this.#unread = reply.samples;
    if (!isDeepStrictEqual(reply.tags, this.tags)) this.tags = reply.tags;
  }
}

const CLOSED: SourceReply = { type: "ended", isCutOff: false };

/** One source's port. It closes at the end of the audio, and at a failure. */
class Connection {
  readonly #thread = decodingThread();
  readonly #port: MessagePort;
  readonly #waiting: ((reply: SourceReply) => void)[] = [];
  #isClosed = false;
  #failure: { readonly error: unknown } | undefined;

  constructor(
    job: DecodingJob,
    private readonly input: ByteReader | undefined,
  ) {
    const lose = (cause?: unknown) => {
      this.#fail(new JoyneryError("internal", `The decoder stopped while it read ${job.name}.`, { cause }));
    };
    this.#port = this.#thread.connect(job, lose);
    this.#port.on("message", (report: SourceReport) => this.#receive(report));
    this.#port.on("close", () => lose());
  }

  ask(request: SourceRequest): Promise<SourceReply> {
    if (!this.#isClosed) this.#port.postMessage(request);
    return this.reply();
  }

  async reply(): Promise<SourceReply> {
    const reply = this.#isClosed ? CLOSED : await this.#nextReply();
    if (this.#failure && reply.type !== "samples") throw this.#failure.error;
    return reply;
  }

  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#thread.disconnect(this.#port);
    this.input?.close();
    for (const resolve of this.#waiting.splice(0)) resolve(CLOSED);
  }

  #nextReply(): Promise<SourceReply> {
    this.#port.ref();
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  #receive(report: SourceReport): void {
    if (report.type === "needs-bytes") return void this.#sendBytes(report.span);
    if (report.type === "failure") {
      this.#fail(fromFailure(report.failure));
      return;
    }
    this.#waiting.shift()?.(report);
    if (this.#waiting.length === 0) this.#port.unref();
    if (report.type === "ended") this.close();
  }

  /** If the stream fails, what came before is still decoded, and the failure takes the place of the end. */
  async #sendBytes(span: Span | undefined): Promise<void> {
    let bytes = new Uint8Array();
    try {
      if (span) await this.input?.seek(span.offset);
      const most = Math.min(span?.length ?? Infinity, MAX_CHUNK_BYTES);
      bytes = new Uint8Array((await this.input?.takeUnits(1, most)) ?? []);
    } catch (error) {
      this.#failure ??= { error };
    }
    if (!this.#isClosed) {
      this.#port.postMessage({ type: "bytes", bytes } satisfies SourceRequest, [bytes.buffer]);
    }
  }

  #fail(error: unknown): void {
    if (!this.#isClosed) this.#failure ??= { error };
    this.close();
  }
}
