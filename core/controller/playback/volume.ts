import { isDeepStrictEqual } from "node:util";
import { Emitter } from "../../base/emitter.ts";
import { JoyneryError, unlessRefused } from "../../base/errors.ts";
import type { Proxy } from "../../bus/proxy.ts";
import type { Session } from "../../bus/session.ts";
import { pathOf, type Announcement } from "../../services/about/announcements.ts";
import { Volume } from "../../services/stream/interfaces.ts";
import type { DeviceConnection, Connections } from "../connections.ts";
import { DEVICE_TYPES } from "../device-types.ts";
import { deviceName } from "../device.ts";
import { GroupVolume, type VolumeState } from "./group-volume.ts";
import { speakerTypeOf } from "./speaker-type.ts";

export type { VolumeState };

function volumePathOf(announcement: Announcement): string | undefined {
  const type = speakerTypeOf(announcement);
  return pathOf(announcement, Volume.name) ?? (type && DEVICE_TYPES[type].speaker?.volumePath);
}

/** Speakers' volume and mute, following changes made elsewhere while there is a connection. */
export class VolumeControl {
  readonly changed = new Emitter<{ id: string; change: Partial<VolumeState> }>();
  /** A speaker has been read, which may show a change that it did not signal. */
  readonly refreshed = new Emitter<{ id: string; change: VolumeState }>();
  readonly group = new GroupVolume(this);
  /** Kept up to date by signals, and so only for as long as the session lasts. */
  readonly #known = new WeakMap<Session, VolumeState>();

  constructor(private readonly connections: Connections) {
    connections.opened.on((connection) => this.#follow(connection));
  }

  async read(id: string): Promise<VolumeState> {
    return this.#use(id, async (control, session) => {
      const [[min, max, step], volume, mute, enabled = true] = await Promise.all([
        control.get("VolumeRange"),
        control.get("Volume"),
        unlessRefused(control.get("Mute")),
        // Early speakers lack it.
        unlessRefused(control.get("Enabled")),
      ]);
      const state = { volume, mute, min, max, step: Math.max(step, 1), enabled };
      this.#known.set(session, state);
      this.refreshed.emit({ id, change: state });
      return state;
    });
  }

  /** Asks the speaker only if it has not been read in this session. */
  async lastKnown(id: string): Promise<VolumeState> {
    return (await this.#use(id, async (_, session) => this.#known.get(session))) ?? this.read(id);
  }

  /** Resolves to the volume that the speaker took, as some round it. */
  setVolume(id: string, wanted: number): Promise<number> {
    return this.#use(id, async (control, session) => {
      await control.set("Volume", wanted);
      const volume = await control.get("Volume");
      this.#confirm(id, session, { volume });
      return volume;
    });
  }

  async setMute(id: string, mute: boolean): Promise<void> {
    await this.#use(id, async (control, session) => {
      await control.set("Mute", mute);
      this.#confirm(id, session, { mute });
    });
  }

  /** Some speakers signal a change only to the source that is playing. */
  #confirm(id: string, session: Session, change: Partial<VolumeState>): void {
    const known = this.#known.get(session);
    if (known && !isDeepStrictEqual(known, { ...known, ...change })) this.#note(id, session, change);
  }

  #note(id: string, session: Session, change: Partial<VolumeState>): void {
    const known = this.#known.get(session);
    if (known) this.#known.set(session, { ...known, ...change });
    this.changed.emit({ id, change });
  }

  #use<T>(id: string, work: (control: Proxy<typeof Volume>, session: Session) => Promise<T>): Promise<T> {
    return this.connections.use(id, ({ device, session }) => {
      const path = volumePathOf(device.announcement);
      if (!path) throw new JoyneryError("unsupported", `${deviceName(device)} does not have ${Volume.name}.`);
      return work(session.proxy(path, Volume), session);
    });
  }

  #follow({ device: { id, announcement }, session }: DeviceConnection): void {
    const path = volumePathOf(announcement);
    if (!path) return;
    const control = session.proxy(path, Volume);
    control.on("VolumeChanged", ({ newVolume }) => this.#note(id, session, { volume: newVolume }));
    control.on("MuteChanged", ({ newMute }) => this.#note(id, session, { mute: newMute }));
    control.on("EnabledChanged", ({ enabled }) => this.#note(id, session, { enabled }));
  }
}
