import { isDeepStrictEqual } from "node:util";
import { Emitter, type Unsubscribe } from "../../base/emitter.ts";
import { JoyneryError, toFailure, type Failure } from "../../base/errors.ts";
import type { Driver } from "../../drivers/driver.ts";
import { DRIVERS } from "../../drivers/drivers.ts";
import type { DeviceState, EntityValues } from "../../drivers/entity.ts";
import type { Timer } from "../../net/clock.ts";
import { offline } from "../connections.ts";
import { deviceName, type Device } from "../device.ts";
import type { Profile } from "../profiles/profile.ts";
import { checkChanges, isPress, sendChanges, type DeviceControl, type DeviceControls } from "./changes.ts";
import { applyProfiles, gatherControls, stateOf } from "./device-controls.ts";
import {
  createDriverContext,
  descriptionOf,
  type EntitySources,
  type HandshakeGuard,
} from "./driver-context.ts";
import { DriverRunner, type RunnerHost } from "./driver-runner.ts";
import { WriteQueue, type Write } from "./write-queue.ts";

/** How long the state is kept after its last use, so that a run of commands reads the device once. */
const LINGER_MS = 30_000;

/** Is called just before values are sent, however long they have waited. It throws to keep them from being sent. */
export type WriteGuard = (state: DeviceState) => void;

/** One device's entities, from all of its drivers. It reads the device only while someone holds it. */
export class DeviceEntities {
  /** `state` may now be another. */
  readonly changed = new Emitter();
  /** Nobody has held it for a while. */
  readonly expired = new Emitter();
  readonly #writes: WriteQueue;
  #runners: DriverRunner[] = [];
  #profiles: readonly Profile[] = [];
  /** Where the drivers were last pointed. A device that restarts gets another bus name. */
  #busName: string | undefined;
  #holders = 0;
  /** Those of the holders that are not passive. */
  #askers = 0;
  /** A driver has been kept from a handshake, and so shows as locked what may not be. */
  #hasHeldBack = false;
  #linger: Timer | undefined;
  #isClosed = false;
  #state: DeviceState | undefined;
  #isStateCurrent = false;

  constructor(
    private device: Device,
    private readonly sources: EntitySources,
  ) {
    this.#writes = new WriteQueue(sources.clock, (write) => this.#send(write));
    this.update(device);
  }

  /** It is the same object for as long as nothing in it differs. */
  get state(): DeviceState {
    if (this.#state && this.#isStateCurrent) return this.#state;
    const present = stateOf(this.device, this.#runners, this.#controls());
    const state = this.#state && isDeepStrictEqual(this.#state, present) ? this.#state : present;
    this.#state = state;
    this.#isStateCurrent = true;
    return state;
  }

  /** Whether `state` has all of the device's alerts. */
  get knowsAlerts(): boolean {
    return this.#runners.every((runner) => runner.knowsAlerts);
  }

  /** As the drivers give them, before any profile. */
  get unrefined(): DeviceControl[] {
    return gatherControls(this.#runners);
  }

  /**
   * Passive holders alone cause no handshake that needs the person: a device may show a PIN for it, or count it as a
   * failed try, and the failure spoils the session that all share.
   */
  hold({ isPassive = false } = {}): Unsubscribe {
    this.#holders++;
    if (!isPassive) this.#askers++;
    this.#linger?.cancel();
    this.retryHeldBack();
    this.#openDue();
    return () => {
      this.#holders--;
      if (!isPassive) this.#askers--;
      if (this.#holders > 0 || this.#isClosed) return;
      this.#linger = this.sources.clock.after(LINGER_MS, () => this.expired.emit());
    };
  }

  /** Resolves when no driver is being opened, but for those that have failed before. */
  loaded(): Promise<void> {
    return this.#until(() => !this.#isLoading);
  }

  /** Also reads again what is old, and may have changed without a signal. */
  async refreshed(): Promise<void> {
    await this.loaded();
    await Promise.all(this.#runners.map((runner) => runner.refreshIfOld()));
  }

  async read(): Promise<DeviceState> {
    await this.#retryUntil(() => this.#runners.some((runner) => runner.isOpen));
    await this.refreshed();
    return this.state;
  }

  async readBack(): Promise<DeviceState> {
    await this.loaded();
    await Promise.all(this.#runners.map((runner) => runner.readBack()));
    return this.state;
  }

  async set(values: EntityValues, guard?: WriteGuard, deadline?: number): Promise<DeviceState> {
    const hasEveryKey = (): boolean => {
      const { shown } = this.#controls();
      return Object.keys(values).every((key) => shown.get(key)?.runner.isOpen);
    };
    await this.#retryUntil(hasEveryKey);
    // A bad value is refused here, before it can take the place of a good one in the queue.
    const hasPress = this.#check(values).some(isPress);
    await this.#writes.write({ values, deadline, guard: guard && (() => guard(this.state)) }, { hasPress });
    return this.state;
  }

  /** Follows a change of the device, or of its pins or profiles. */
  update(device: Device): void {
    this.device = device;
    const busName = device.online ? device.announcement.busName : undefined;
    const hasMoved = busName !== this.#busName;
    this.#busName = busName;

    const earlier = this.#runners;
    this.#runners = DRIVERS.flatMap((driver) => this.#runnerFor(driver, hasMoved) ?? []);
    for (const runner of earlier) {
      if (!this.#runners.includes(runner)) runner.stop();
    }
    this.#takeProfiles(this.sources.profiles.of(device));
    if (!device.online) {
      const failure = toFailure(offline(device));
      for (const runner of this.#runners) runner.stop(failure);
    }
    this.#openDue();
    this.#noteChange();
  }

  /** Has every driver take a new session, as what the old one may read has changed. */
  reconnect(): void {
    if (!this.device.online) return;
    for (const runner of this.#runners) runner.reset();
    this.#openDue();
  }

  retryLocked(): void {
    if (!this.device.online) return;
    for (const runner of this.#runners) {
      if (runner.isLocked) runner.reset();
    }
    this.#openDue();
  }

  retryHeldBack(): void {
    if (!this.#hasHeldBack || !this.#mayAuthenticate) return;
    this.#hasHeldBack = false;
    this.reconnect();
  }

  close(): void {
    this.#isClosed = true;
    this.#linger?.cancel();
    const failure: Failure = {
      code: "cancelled",
      message: `${deviceName(this.device)} is no longer listed.`,
    };
    for (const runner of this.#runners) runner.stop(failure);
  }

  get #isLoading(): boolean {
    return this.#runners.some((runner) => runner.isLoading);
  }

  get #mayAuthenticate(): boolean {
    return this.#askers > 0 || this.sources.knowsWayIn(this.device);
  }

  #handshakeGuard(): HandshakeGuard {
    return {
      allows: () => this.#mayAuthenticate,
      check: () => {
        if (this.#mayAuthenticate) return;
        this.#hasHeldBack = true;
        throw new JoyneryError("passcode-required", `${deviceName(this.device)} needs its passcode.`);
      },
    };
  }

  #takeProfiles(profiles: readonly Profile[]): void {
    if (isDeepStrictEqual(this.#profiles, profiles)) return;
    this.#profiles = profiles;
    for (const runner of this.#runners) runner.followHidden();
  }

  /** Undefined if the driver does not apply. */
  #runnerFor(driver: Driver, hasMoved: boolean): DriverRunner | undefined {
    const targets = driver.targets(descriptionOf(this.sources, this.device));
    if (targets.length === 0) return undefined;
    const runner = this.#runners.find((each) => each.driver === driver);
    if (!runner) return new DriverRunner(driver, targets, this.#runnerHost());
    if (hasMoved || !isDeepStrictEqual(runner.targets, targets)) {
      runner.targets = targets;
      runner.reset();
    }
    return runner;
  }

  #runnerHost(): RunnerHost {
    const { sources } = this;
    const isAskedFor = (): boolean => this.#askers > 0;
    return {
      clock: sources.clock,
      createContext: (lifetime) =>
        createDriverContext(sources, this.device, { ...lifetime, isAskedFor }, this.#handshakeGuard()),
      explain: (error) => sources.connections.explain(this.device, error),
      changed: () => this.#noteChange(),
      due: () => this.#openDue(),
    };
  }

  #openDue(): void {
    if (this.#holders === 0) return;
    for (const runner of this.#runners) runner.openIfDue();
  }

  #noteChange(): void {
    this.#isStateCurrent = false;
    this.changed.emit();
  }

  /** Tries failed drivers again, but waits for those only while they are needed. */
  async #retryUntil(isEnough: () => boolean): Promise<void> {
    for (const runner of this.#runners) runner.retryEarly();
    const isOver = (): boolean => !this.#runners.some((runner) => runner.isOpening);
    await this.#until(() => !this.#isLoading && (isOver() || isEnough()));
  }

  /** The condition is tested after each change is complete, and never in the middle of one. */
  async #until(condition: () => boolean): Promise<void> {
    while (!condition()) {
      await new Promise<void>((resolve) => {
        const stopListening = this.changed.on(() => {
          stopListening();
          resolve();
        });
      });
    }
  }

  #check(values: EntityValues) {
    if (!this.device.online) throw offline(this.device);
    return checkChanges(values, this.#controls(), this.state);
  }

  /** The device may have changed while the values waited, so they are checked again. */
  async #send({ values, guard, deadline = Infinity }: Write): Promise<void> {
    await this.loaded();
    if (this.sources.clock.now() > deadline) {
      throw new JoyneryError(
        "timeout",
        `${deviceName(this.device)} was busy for too long, so nothing was sent.`,
      );
    }
    guard?.();
    await sendChanges(this.#check(values));
  }

  #controls(): DeviceControls {
    return applyProfiles(this.unrefined, this.#profiles);
  }
}
