import type { DeviceState } from "../../drivers/entity.ts";
import type { Clock, Timer } from "../../net/clock.ts";
import { RateLimit } from "../../net/rate-limit.ts";
import type { Device } from "../device.ts";
import type { DeviceEntities } from "./device-entities.ts";

/** Each change is seen by itself, so that no spike or event is lost, unless a device floods. */
const OBSERVATIONS = { burst: 50, gapMs: 100 };

export interface StateObservation {
  readonly device: Device;
  readonly state: DeviceState;
  /** False if an alert could be missing from the state only because the device cannot be read. */
  readonly knowsAlerts: boolean;
}

/** Tells a device's changes without holding it, and so causes no reading. */
export class StateObserver {
  readonly #rate: RateLimit;
  #timer: Timer | undefined;
  #isDue = false;
  #isClosed = false;

  constructor(
    private readonly clock: Clock,
    private readonly device: Device,
    private readonly entities: DeviceEntities,
    private readonly listener: (observation: StateObservation) => void,
  ) {
    this.#rate = new RateLimit(clock, OBSERVATIONS);
    entities.changed.on(() => this.#noteChange());
  }

  close(): void {
    this.#isClosed = true;
    this.#timer?.cancel();
  }

  #noteChange(): void {
    if (this.#isDue || this.#isClosed) return;
    this.#isDue = true;
    const waitMs = this.#rate.waitMs();
    // Never at once, as the change may not be complete.
    if (waitMs === 0) queueMicrotask(() => this.#observe());
    else this.#timer = this.clock.after(waitMs, () => this.#observe());
  }

  #observe(): void {
    if (this.#isClosed) return;
    this.#isDue = false;
    this.#rate.charge();
    const { state, knowsAlerts } = this.entities;
    this.listener({ device: this.device, state, knowsAlerts });
  }
}
