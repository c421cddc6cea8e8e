import { parse } from "node:path";
import { Emitter } from "../base/emitter.ts";
import { ignoreFailure } from "../base/log.ts";
import { SerialQueue } from "../base/serial-queue.ts";
import type { Controller } from "../controller/controller.ts";
import type { Device } from "../controller/device.ts";
import { LOOPBACK } from "../net/adapter-watcher.ts";
import type { Problem } from "../services/control-panel/file/source.ts";
import type { DeviceSpec, HostedDevice } from "../device/hosted-device.ts";

const FIND_MS = 10_000;
const MAX_RUNS = 20;
const MAX_CODE_LETTERS = 10_000;

/** Code from the panel file, which a real device would have run when the widget was used. */
export interface CodeRun {
  /** Counts up. */
  readonly number: number;
  readonly widget: string;
  readonly code: string;
}

export interface PreviewCode {
  readonly isPreview: boolean;
  /** The newest first. */
  readonly runs: readonly CodeRun[];
}

export interface PreviewResult {
  /** The device's id. Undefined if the problems left nothing to show. */
  readonly id: string | undefined;
  readonly problems: readonly Problem[];
}

/** The device that shows a panel file. Opening another file replaces it, in the list too, and its notifications. */
export class Previews {
  readonly changed = new Emitter();
  readonly #queue = new SerialQueue();
  #running: HostedDevice | undefined;
  #listed: Device | undefined;
  #runs: readonly CodeRun[] = [];

  constructor(private readonly controller: Controller) {}

  async open(path: string, title: string): Promise<PreviewResult> {
    // Loaded only now, as every command that works alone would wait for them.
    const { readPanelFile } = await import("../services/control-panel/file/panel-file.ts");
    const { preview } = await import("../simulator/preview.ts");
    const { unit, problems } = await readPanelFile(path, (widget, code) => this.#note(widget, code));
    if (!unit) return { id: undefined, problems };
    const { id } = await this.#queue.run(() => this.#replace(preview(unit, parse(title).name)));
    return { id, problems };
  }

  codeOf(id: string): PreviewCode {
    const isPreview = id === this.#listed?.id;
    return { isPreview, runs: isPreview ? this.#runs : [] };
  }

  close(): Promise<void> {
    return this.#queue.run(() => this.#stop());
  }

  #note(widget: string, wholeCode: string): void {
    const code = wholeCode.length > MAX_CODE_LETTERS ? `${wholeCode.slice(0, MAX_CODE_LETTERS)}…` : wholeCode;
    const number = (this.#runs[0]?.number ?? 0) + 1;
    this.#runs = [{ number, widget, code }, ...this.#runs].slice(0, MAX_RUNS);
    this.changed.emit();
  }

  async #replace(spec: DeviceSpec): Promise<Device> {
    const earlier = this.#listed;
    this.#listed = undefined;
    await this.#stop();
    this.#runs = [];
    try {
      const { HostedDevice } = await import("../device/hosted-device.ts");
      this.#running = await HostedDevice.start(spec, { interfaces: this.#interfaces() });
      this.#listed = await this.controller.find(this.#running.bus.uniqueName, FIND_MS);
      this.controller.known.markTemporary(this.#listed);
      return this.#listed;
    } finally {
      this.changed.emit();
      // A file of the same name is the same device again, with what was chosen for it.
      if (earlier && earlier !== this.#listed) void ignoreFailure(this.#forget(earlier));
    }
  }

  async #stop(): Promise<void> {
    const device = this.#running;
    if (!device) return;
    this.#running = undefined;
    const sender = device.bus.uniqueName;
    await device.close();
    this.controller.notifications.forgetSender(sender);
  }

  /** Only a device that is known to be offline can go. */
  async #forget(device: Device): Promise<void> {
    await this.controller.presence.checkNow(device);
    await this.controller.forgetDevice(device.id);
  }

  /** It stays on this computer, unless the controller would not find it there. */
  #interfaces(): string[] {
    const { adapters } = this.controller;
    const isLocal = adapters.length === 0 || adapters.some(({ loopback }) => loopback);
    return isLocal ? [LOOPBACK] : adapters.map(({ name }) => name);
  }
}
