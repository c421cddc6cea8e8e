import type { DeviceState, StateChange } from "../../drivers/entity.ts";
import type { Clock, Timer } from "../../net/clock.ts";
import type { DeviceEntities } from "./device-entities.ts";

/** One action often changes several entities, each by a signal of its own. */
const BATCH_MS = 10;

interface Watched {
  readonly device: DeviceEntities;
  release(): void;
}

/** One client's subscription: it holds some devices, and reports their changes in batches. */
export class StateWatch {
  readonly #watched = new Map<string, Watched>();
  /** By id, what the client was last told. */
  readonly #told = new Map<string, DeviceState>();
  readonly #changedIds = new Set<string>();
  #timer: Timer | undefined;
  #phase: "loading" | "reporting" | "closed" = "loading";

  constructor(
    private readonly clock: Clock,
    private readonly listener: (change: StateChange) => void,
    private readonly isPassive = false,
  ) {}

  add(id: string, device: DeviceEntities): void {
    if (this.#watched.has(id)) return;
    const stopListening = device.changed.on(() => this.#noteChange(id));
    const letGo = device.hold({ isPassive: this.isPassive });
    const release = (): void => {
      stopListening();
      letGo();
    };
    this.#watched.set(id, { device, release });
    this.#noteChange(id);
  }

  remove(id: string): void {
    this.#watched.get(id)?.release();
    if (this.#watched.delete(id)) this.#noteChange(id);
  }

  /** The first report comes when every device has been read, or after this long. */
  start(waitMs: number): void {
    this.#timer = this.clock.after(waitMs, () => this.#reportFirst());
    const loading = [...this.#watched.values()].map(({ device }) => device.loaded());
    void Promise.all(loading).then(() => this.#reportFirst());
  }

  close(): void {
    this.#phase = "closed";
    this.#timer?.cancel();
    for (const { release } of this.#watched.values()) release();
    this.#watched.clear();
  }

  #noteChange(id: string): void {
    this.#changedIds.add(id);
    if (this.#phase === "reporting") this.#timer ??= this.clock.after(BATCH_MS, () => this.#report(false));
  }

  #reportFirst(): void {
    if (this.#phase !== "loading") return;
    this.#phase = "reporting";
    this.#timer?.cancel();
    this.#report(true);
  }

  #report(isWholeList: boolean): void {
    const ids = isWholeList ? [...this.#watched.keys()] : [...this.#changedIds];
    this.#changedIds.clear();
    this.#timer = undefined;
    const devices: DeviceState[] = [];
    const forgotten: string[] = [];
    for (const id of ids) {
      const state = this.#watched.get(id)?.device.state;
      if (!state) {
        if (this.#told.delete(id)) forgotten.push(id);
      } else if (state !== this.#told.get(id)) {
        this.#told.set(id, state);
        devices.push(state);
      }
    }
    if (isWholeList || devices.length + forgotten.length > 0) {
      this.listener({ isWholeList, devices, forgotten });
    }
  }
}
