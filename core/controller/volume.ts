import { Emitter } from "../base/emitter.ts";
import { unlessRefused } from "../base/errors.ts";
import { pathOf } from "../services/about/announcements.ts";
import { Volume } from "../services/stream/interfaces.ts";
import type { Connection, Connections } from "./connections.ts";

export interface VolumeState {
  readonly volume: number;
  readonly mute: boolean;
  readonly min: number;
  readonly max: number;
  readonly step: number;
  /** False while the speaker has its volume fixed. */
  readonly enabled: boolean;
}

/** Speakers' volume and mute, following changes made elsewhere while there is a connection. */
export class VolumeControl {
  readonly changed = new Emitter<{ id: string; change: Partial<VolumeState> }>();

  constructor(private readonly connections: Connections) {
    connections.opened.on((connection) => this.#follow(connection));
  }

  async read(id: string): Promise<VolumeState> {
    return this.connections.useInterface(id, Volume, async (control) => {
      const [[min, max, step], volume, mute, enabled = true] = await Promise.all([
        control.get("VolumeRange"),
        control.get("Volume"),
        control.get("Mute"),
        // Early speakers lack it.
        unlessRefused(control.get("Enabled")),
      ]);
      return { volume, mute, min, max, step: Math.max(step, 1), enabled };
    });
  }

  async setVolume(id: string, volume: number): Promise<void> {
    await this.connections.useInterface(id, Volume, (control) => control.set("Volume", volume));
  }

  async setMute(id: string, mute: boolean): Promise<void> {
    await this.connections.useInterface(id, Volume, (control) => control.set("Mute", mute));
  }

  #follow({ device: { id, announcement }, session }: Connection): void {
    const path = pathOf(announcement, Volume.name);
    if (!path) return;
    const control = session.proxy(path, Volume);
    control.on("VolumeChanged", ({ newVolume }) => this.changed.emit({ id, change: { volume: newVolume } }));
    control.on("MuteChanged", ({ newMute }) => this.changed.emit({ id, change: { mute: newMute } }));
    control.on("EnabledChanged", ({ enabled }) => this.changed.emit({ id, change: { enabled } }));
  }
}
