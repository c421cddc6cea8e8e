import { Emitter } from "../../base/emitter.ts";
import type { Bus } from "../../bus/bus.ts";
import type { Origin } from "../../bus/objects.ts";
import { ImageSource, MetadataSource } from "./interfaces.ts";
import type { StreamOwnership } from "./stream-ownership.ts";

export const IMAGE_TYPES = ["image/jpeg", "image/png"];

/** What the source has said about its audio. All of it is the source's own text and bytes. */
export interface NowPlaying {
  readonly title?: string;
  readonly artist?: string;
  readonly album?: string;
  readonly cover?: { readonly type: string; readonly bytes: Uint8Array };
}

/** Gathers what arrives at a sink's image and metadata ports. */
export class NowPlayingReceiver {
  readonly changed = new Emitter<NowPlaying>();
  #current: NowPlaying = {};

  async listen(bus: Bus, ownershipOf: (origin: Origin) => StreamOwnership | undefined): Promise<void> {
    await bus.subscribe(ImageSource, "Data", ({ bytes }, origin) => {
      const type = ownershipOf(origin)?.connections.get("Image");
      if (type) this.#set({ ...this.#current, cover: bytes.length > 0 ? { type, bytes } : undefined });
    });
    await bus.subscribe(MetadataSource, "Data", ({ dictionary }, origin) => {
      if (!ownershipOf(origin)?.connections.has("Metadata")) return;
      const [title, artist, album] = ["Name", "Artist", "Album"].map((key) => dictionary.get(key)?.as("s"));
      this.#set({ ...this.#current, title, artist, album });
    });
  }

  clear(): void {
    if (Object.keys(this.#current).length > 0) this.#set({});
  }

  #set(current: NowPlaying): void {
    this.#current = current;
    this.changed.emit(current);
  }
}
