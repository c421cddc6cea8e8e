import { messageOf } from "../../base/errors.ts";
import { ignoreFailure, type Warn } from "../../base/log.ts";
import { SerialQueue } from "../../base/serial-queue.ts";
import type { Clock, Timer } from "../../net/clock.ts";
import type { WifiCredentials, WifiNetwork } from "./credentials.ts";
import type { WifiState } from "./interface.ts";
import type { ConnectionResult, Radio } from "./radio.ts";

const NO_ERROR: ConnectionResult = { error: "none", message: "" };
const CHECK_MS = 30_000;
/** The time doubles after each failure. The setup network is open in between. */
const FIRST_RETRY_MS = 60_000;
const LAST_RETRY_MS = 300_000;

export interface StoredWifi {
  /** Missing after offboarding. */
  readonly network?: WifiCredentials;
  /** It has been joined once, so a failure is probably not the password's fault. */
  readonly isValidated?: boolean;
}

export interface WifiMemory {
  /** Undefined until the device is first configured, offboarded or reset. */
  readonly wifi: StoredWifi | undefined;
  /** `change` gets what is stored once all earlier changes are. */
  changeWifi(change: (stored: StoredWifi | undefined) => StoredWifi | undefined): Promise<void>;
}

interface SetupContext {
  readonly clock: Clock;
  readonly memory: WifiMemory;
  readonly warn: Warn;
  setupName(): string;
}

/** Keeps a device on its network, or else offers its setup network. It outlasts the device's bus. */
export class WifiSetup {
  state: WifiState = "not-configured";
  lastResult = NO_ERROR;
  /** The radio does one thing at a time. */
  readonly #radioWork = new SerialQueue();
  /** Aborts when the state is left. */
  #phase = new AbortController();
  #timer: Timer | undefined;
  #retryMs = FIRST_RETRY_MS;
  #isClosed = false;

  constructor(
    readonly radio: Radio,
    private readonly context: SetupContext,
  ) {}

  /** Rejects if the radio cannot be used. It does not wait for a network to be joined. */
  async start(): Promise<void> {
    const { wifi } = this.context.memory;
    const current = await this.radio.currentNetwork();
    // With nothing stored, someone has put it on this network by other means, and may be logged in over it.
    if (current !== undefined && !wifi) this.#enter("connected");
    else if (!wifi?.network) await this.radio.openSetupNetwork(this.context.setupName());
    else if (wifi.isValidated && current === wifi.network.ssid) this.#watch(current);
    else void this.connect();
  }

  async configure(network: WifiCredentials): Promise<void> {
    await this.context.memory.changeWifi(() => ({ network }));
    this.#enter("configured");
  }

  /** Resolves to false if there is no network to join, or if the attempt was given up for another request. */
  async connect(): Promise<boolean> {
    const { memory } = this.context;
    const { network, isValidated } = memory.wifi ?? {};
    if (!network) return false;
    const signal = this.#enter("connecting");
    const result = await this.#join(network, signal);
    if (signal.aborted) return false;
    if (result.error === "none") {
      this.#watch(network.ssid);
      const validate = (stored?: StoredWifi) =>
        stored?.network === network ? { network, isValidated: true } : stored;
      if (!isValidated) await ignoreFailure(memory.changeWifi(validate));
      return true;
    }
    void this.#openSetupNetwork(this.#enter(isValidated ? "retrying" : "error", result));
    if (isValidated) this.#retryAfter(this.#retryMs);
    return true;
  }

  async scan(): Promise<readonly WifiNetwork[]> {
    // Someone is choosing a network, and another attempt would cut them off.
    if (this.state === "retrying") this.#retryAfter(LAST_RETRY_MS);
    return this.radio.scan();
  }

  async offboard(): Promise<void> {
    await this.context.memory.changeWifi(() => ({}));
    this.leave();
  }

  /** For when the network is no longer stored. */
  leave(): void {
    void this.#openSetupNetwork(this.#enter("not-configured"));
  }

  /** The radio stays on the network that it is on. */
  close(): void {
    this.#isClosed = true;
    this.#enter(this.state);
  }

  #enter(state: WifiState, result = NO_ERROR): AbortSignal {
    this.#timer?.cancel();
    this.#phase.abort();
    if (!this.#isClosed) this.#phase = new AbortController();
    this.state = state;
    this.lastResult = result;
    return this.#phase.signal;
  }

  #later(ms: number, action: () => Promise<unknown>): void {
    this.#timer?.cancel();
    if (!this.#isClosed) this.#timer = this.context.clock.after(ms, () => void action());
  }

  #retryAfter(ms: number): void {
    this.#retryMs = Math.min(2 * ms, LAST_RETRY_MS);
    this.#later(ms, () => this.connect());
  }

  async #join(network: WifiCredentials, signal: AbortSignal): Promise<ConnectionResult> {
    try {
      return await this.#radioWork.run(async () => {
        signal.throwIfAborted();
        return this.radio.connect(network, signal);
      });
    } catch (error) {
      return { error: "other", message: messageOf(error) };
    }
  }

  /** Joins the network again if it is lost, as when the access point restarts. */
  #watch(ssid: string): void {
    const signal = this.#enter("connected");
    this.#retryMs = FIRST_RETRY_MS;
    this.#later(CHECK_MS, async () => {
      const current = await this.#radioWork
        .run(async () => this.radio.currentNetwork())
        .catch(() => undefined);
      if (signal.aborted) return;
      if (current === ssid) this.#watch(ssid);
      else await this.connect();
    });
  }

  /** Nobody can reach the device until this works, so it keeps trying. */
  async #openSetupNetwork(signal: AbortSignal): Promise<void> {
    const { warn, setupName } = this.context;
    try {
      await this.#radioWork.run(async () => signal.aborted || this.radio.openSetupNetwork(setupName()));
    } catch (error) {
      warn(`The setup network cannot be opened. ${messageOf(error)}`);
      if (signal.aborted || this.state === "retrying") return;
      this.#later(FIRST_RETRY_MS, () => this.#openSetupNetwork(signal));
    }
  }
}
