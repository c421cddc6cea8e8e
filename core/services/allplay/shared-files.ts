import type { Media, MediaFile } from "../../audio/media.ts";
import type { Unsubscribe } from "../../base/emitter.ts";
import { JoyneryError } from "../../base/errors.ts";
import type { DeviceClientContext } from "../device-type.ts";
import { FileServer } from "./file-server.ts";

/** The files that one speaker may fetch. There is a server, and the session is kept, only while there are any. */
export class SharedFiles {
  readonly #urls = new WeakMap<Media, string>();
  #serving: { server: FileServer; release: Unsubscribe } | undefined;

  constructor(private readonly link: DeviceClientContext) {}

  /** Returns the URL at which the speaker finds the media. Calls must not overlap. */
  async offer(media: Media): Promise<string> {
    if (media.source instanceof URL) return media.source.href;
    const known = this.#urls.get(media);
    if (known && this.fileAt(known)) return known;
    const url = (this.#serving?.server ?? (await this.#start())).share(media.source);
    this.#urls.set(media, url);
    return url;
  }

  fileAt(url: string): MediaFile | undefined {
    return this.#serving?.server.fileAt(url);
  }

  keepOnly(urls: readonly string[]): void {
    this.#serving?.server.keepOnly(new Set(urls));
    if (this.#serving?.server.isEmpty) this.close();
  }

  close(): void {
    this.#serving?.server.close();
    this.#serving?.release();
    this.#serving = undefined;
  }

  async #start(): Promise<FileServer> {
    const server = await FileServer.facing(await this.link.session.hostAddress());
    this.#serving = { server, release: this.link.hold() };
    if (this.link.session.isOpen) return server;
    this.close();
    throw new JoyneryError("disconnected", "The session ended.");
  }
}
