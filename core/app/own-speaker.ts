import { hostname } from "node:os";
import { Emitter } from "../base/emitter.ts";
import { messageOf } from "../base/errors.ts";
import type { Warn } from "../base/log.ts";
import { SerialQueue } from "../base/serial-queue.ts";
import type { HostedDevice } from "../device/hosted-device.ts";

export interface OwnSpeakerState {
  readonly isOn: boolean;
  /** The default output unless given. */
  readonly output?: string;
}

/** The switch that makes this computer a speaker. It is off at each start, as anyone on the network can play to it. */
export class OwnSpeaker {
  readonly changed = new Emitter();
  state: OwnSpeakerState = { isOn: false };
  #device: HostedDevice | undefined;
  readonly #queue = new SerialQueue();

  constructor(
    private interfaces: readonly string[],
    private readonly warn: Warn,
  ) {}

  set(wanted: OwnSpeakerState): Promise<void> {
    return this.#queue.run(() => this.#become(wanted));
  }

  /** A speaker that is on starts anew if they differ. */
  useInterfaces(interfaces: readonly string[]): void {
    if (String(interfaces) === String(this.interfaces)) return;
    this.interfaces = interfaces;
    this.#queue.run(() => this.#become(this.state)).catch((error: unknown) => this.warn(messageOf(error)));
  }

  close(): Promise<void> {
    return this.set({ isOn: false });
  }

  async #become({ isOn, output }: OwnSpeakerState): Promise<void> {
    const { interfaces, warn } = this;
    await this.#device?.close();
    this.#device = undefined;
    try {
      if (!isOn) return;
      // Loaded only now, as every command that works alone would wait for it.
      const { startComputerSpeaker } = await import("../device/computer-speaker.ts");
      this.#device = await startComputerSpeaker({ name: hostname(), output, interfaces, warn });
    } finally {
      this.state = { isOn: this.#device !== undefined, output };
      this.changed.emit();
    }
  }
}
