import { once } from "node:events";
import type { IncomingMessage, ServerResponse } from "node:http";
import { basename, dirname, resolve } from "node:path";
import { findCover } from "../../audio/cover.ts";
import { cutOffWarning, isCutOff } from "../../audio/cut-off.ts";
import type { MediaFile } from "../../audio/media.ts";
import type { Tags } from "../../audio/source.ts";
import { fileOf, type Track } from "../../audio/track.ts";
import { Emitter } from "../../base/emitter.ts";
import { JoyneryError, messageOf } from "../../base/errors.ts";
import type { Warn } from "../../base/log.ts";
import type { Clock } from "../../net/clock.ts";
import { CONTAINERS, type ContainerName } from "./containers.ts";
import { ConvertedFile } from "./converted-file.ts";
import { ConvertedStream } from "./converted-stream.ts";
import type { Conversion, Reply } from "./reply.ts";

export interface Offer {
  /** The part of its address that cannot be guessed. */
  readonly secret: string;
  readonly track: Track;
  /** What it is converted to. Without one it is a file that is sent as it is. */
  readonly container?: ContainerName;
}

/** One track as it is served. A request only picks the audio or the cover: nothing in it reaches the file system. */
export class Share implements Offer {
  readonly failed = new Emitter<JoyneryError>();
  readonly secret: string;
  readonly track: Track;
  readonly container: ContainerName | undefined;
  readonly isSeekable: boolean;
  /** Whether the last request could not be decoded. */
  hasFailed = false;
  readonly #conversion: Conversion | undefined;
  readonly #readers = new Set<ServerResponse>();
  #isChecked = false;
  #isKnownCutOff = false;

  constructor(
    { secret, track, container }: Offer,
    clock: Clock,
    private readonly warn: Warn,
  ) {
    this.secret = secret;
    this.track = track;
    this.container = container;
    this.isSeekable = !container || (track.durationMs !== undefined && !track.isUsedUp);
    if (!container) return;
    this.#conversion = this.isSeekable
      ? new ConvertedFile(track, CONTAINERS[container], () => this.#noteCutOff())
      : new ConvertedStream(track, CONTAINERS[container], clock);
  }

  /** It tells nothing of the file's name. Some players go by the extension. */
  get path(): string {
    return `/${this.secret}.${this.container ?? fileOf(this.track)?.extension}`;
  }

  /** Whether there is a cover is found out only when it is asked for, so that a long list starts at once. */
  get coverPath(): string {
    return `/${this.secret}/cover`;
  }

  /** What a station says is on. */
  get tags(): Tags | undefined {
    return this.#conversion?.tags;
  }

  async cover(): Promise<Tags["cover"]> {
    const file = fileOf(this.track);
    return file ? findCover(file.path) : (await this.track.tags()).cover;
  }

  async answer(path: string, request: IncomingMessage, response: ServerResponse): Promise<void> {
    const gone = new AbortController();
    this.#readers.add(response);
    response.on("close", () => {
      this.#readers.delete(response);
      gone.abort();
    });
    const file = fileOf(this.track);
    if (path === this.coverPath) await this.#sendCover(response);
    else if (this.#conversion) await this.#convert(this.#conversion, request, response, gone.signal);
    else if (file) await Promise.all([sendFile(file, request, response), this.#checkEnd()]);
  }

  /** Cuts off those who are reading it. */
  close(): void {
    for (const reader of this.#readers) reader.destroy();
    this.#conversion?.close?.();
  }

  async #sendCover(response: ServerResponse): Promise<void> {
    const cover = await this.cover();
    if (!cover) response.writeHead(404).end();
    else response.setHeader("Content-Type", cover.mimeType).end(cover.bytes);
  }

  async #convert(
    conversion: Conversion,
    request: IncomingMessage,
    response: ServerResponse,
    signal: AbortSignal,
  ): Promise<void> {
    this.hasFailed = false;
    try {
      await sendReply(await conversion.reply(request.headers.range, signal), request, response, signal);
    } catch (error) {
      if (response.destroyed) return;
      this.hasFailed = true;
      const message = `${this.track.title} cannot be converted: ${messageOf(error)}`;
      this.failed.emit(
        error instanceof JoyneryError ? error : new JoyneryError("unsupported-audio", message),
      );
      if (!response.headersSent) response.writeHead(500);
      response.end();
    }
  }

  /** The speaker would not tell. A file that only it can decode is taken to be whole. */
  async #checkEnd(): Promise<void> {
    if (this.#isChecked) return;
    this.#isChecked = true;
    if (await isCutOff(this.track).catch(() => false)) this.#noteCutOff();
  }

  #noteCutOff(): void {
    if (!this.#isKnownCutOff) this.warn(cutOffWarning(this.track));
    this.#isKnownCutOff = true;
  }
}

async function sendFile(file: MediaFile, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const { default: send } = await import("send");
  const path = resolve(file.path);
  response.setHeader("Content-Type", file.mimeType);
  send(request, `/${encodeURIComponent(basename(path))}`, { root: dirname(path), dotfiles: "allow" })
    .on("directory", () => response.writeHead(404).end())
    .pipe(response);
}

async function sendReply(
  { status, headers, body }: Reply,
  request: IncomingMessage,
  response: ServerResponse,
  signal: AbortSignal,
): Promise<void> {
  // Closing marks the end, of a stream as simple players expect it, and of a file that falls short of its length.
  response.removeHeader("Transfer-Encoding");
  response.writeHead(status, { ...headers, Connection: "close" });
  if (body && request.method !== "HEAD") {
    for await (const bytes of body) if (!response.write(bytes)) await once(response, "drain", { signal });
  }
  response.end();
}
