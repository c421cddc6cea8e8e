import { setMaxListeners } from "node:events";
import { LOCKED, toFailure, type Failure } from "../../base/errors.ts";
import { ignoreFailure } from "../../base/log.ts";
import type { Control, Driver, DriverContext, OpenDriver } from "../../drivers/driver.ts";
import type { DeviceAlert } from "../../drivers/entity.ts";
import type { Clock, Timer } from "../../net/clock.ts";
import type { DriverLifetime } from "./driver-context.ts";

/** The pause after a failure doubles each time, between these two. */
const FIRST_PAUSE_MS = 1_000;
const LONGEST_PAUSE_MS = 60_000;
/** A driver that fails sooner than this after opening has not recovered. */
const STABLE_MS = 30_000;
/** What was read longer ago is read again for someone who asks, as not every device signals its changes. */
const FRESH_MS = 10_000;

/** What a runner needs from its device. */
export interface RunnerHost {
  readonly clock: Clock;
  createContext(lifetime: DriverLifetime): DriverContext;
  /** Puts an error into a person's words. */
  explain(error: unknown): unknown;
  changed(): void;
  /** The pause after a failure is over. */
  due(): void;
}

/** One driver on one device: it opens the driver, keeps what that last showed, and times the next try. */
export class DriverRunner {
  /** `waiting` is opened as soon as someone wants it, and `failed` is not. */
  #status: "waiting" | "opening" | "open" | "failed" = "waiting";
  #failure: Failure | undefined;
  #open: OpenDriver | undefined;
  #lastControls: Control[] = [];
  #lifetime: AbortController | undefined;
  #pause: Timer | undefined;
  #failures = 0;
  /** When the status last changed. */
  #since = 0;
  #readAt = 0;
  #refreshing: Promise<void> | undefined;
  #writing: Promise<void> | undefined;

  constructor(
    readonly driver: Driver,
    public targets: readonly string[],
    private readonly host: RunnerHost,
  ) {}

  get isOpen(): boolean {
    return this.#status === "open";
  }

  get isOpening(): boolean {
    return this.#status === "opening";
  }

  /** It is being opened, and not merely tried again, or it is open and still reading. */
  get isLoading(): boolean {
    return (this.isOpening && this.#failures === 0) || this.#open?.isLoading === true;
  }

  get problem(): Failure | undefined {
    return this.#failure ?? this.#open?.problem;
  }

  /** It, or one of its entities, could not get past a handshake. */
  get isLocked(): boolean {
    const problems = [this.problem, ...this.controls().map(({ entity }) => entity.problem)];
    return problems.some((each) => each && [...LOCKED, "authentication-failed"].includes(each.code));
  }

  /** While it has failed, they keep their last values and are unavailable. */
  controls(): Control[] {
    this.#noteControls();
    const problem = this.#failure;
    if (!problem) return this.#lastControls;
    return this.#lastControls.map(({ entity, member }) => ({
      entity: { ...entity, available: false, problem },
      member,
    }));
  }

  /** None while it is not open: what a device that cannot be read would say is not known. */
  alerts(): DeviceAlert[] {
    return this.#open?.alerts?.() ?? [];
  }

  get knowsAlerts(): boolean {
    return this.#open ? !this.#open.missesAlerts : !this.driver.hasAlerts;
  }

  openIfDue(): void {
    if (this.#status === "waiting") void this.#openDriver();
  }

  /** For someone who asks: it cuts the pause short. Without a new passcode, a locked device would only refuse again. */
  retryEarly(): void {
    if (this.#status !== "failed" || !this.#pause) return;
    if (this.host.clock.now() - this.#since >= FIRST_PAUSE_MS) void this.#openDriver();
  }

  /** Closes the driver, and forgets its failures, so that it is due at once. */
  reset(): void {
    this.#closeDriver();
    this.#failures = 0;
    this.#setStatus("waiting");
  }

  /** Closes the driver until it is reset. */
  stop(reason?: Failure): void {
    this.#closeDriver();
    // A control's ways to write hold on to the closed session, and an offline device may be watched for weeks.
    if (reason) this.#lastControls = this.#lastControls.map(({ entity, member }) => ({ entity, member }));
    this.#failure = reason;
    this.#setStatus("failed");
  }

  refreshIfOld(): Promise<void> {
    const { clock } = this.host;
    if (this.#open?.refresh && clock.now() - this.#readAt >= FRESH_MS) {
      this.#readAt = clock.now();
      this.#refreshing = ignoreFailure(this.#open.refresh());
    }
    return this.#refreshing ?? Promise.resolve();
  }

  /** One that is being opened may have passed over a member already, and so starts again. */
  followHidden(): void {
    if (this.isOpening) this.reset();
    else if (this.#open?.followHidden) this.#refreshing = ignoreFailure(this.#open.followHidden());
  }

  async readBack(): Promise<void> {
    try {
      await this.#open?.readBack?.();
    } catch (error) {
      throw this.host.explain(error);
    }
  }

  /** The driver is not closed in the middle of it. */
  async write(send: (open: OpenDriver | undefined) => Promise<void>): Promise<void> {
    const sending = send(this.#open);
    this.#writing = ignoreFailure(sending);
    try {
      await sending;
    } catch (error) {
      throw this.host.explain(error);
    } finally {
      this.#writing = undefined;
    }
  }

  get writesTogether(): boolean {
    return this.#open?.writeTogether !== undefined;
  }

  async #openDriver(): Promise<void> {
    this.#closeDriver();
    const lifetime = new AbortController();
    // An appliance's driver has something to clean up for each of its interfaces.
    setMaxListeners(0, lifetime.signal);
    this.#lifetime = lifetime;
    this.#setStatus("opening");
    const isCurrent = (): boolean => this.#lifetime === lifetime;
    const fail = (error: unknown): void => {
      if (isCurrent()) this.#fail(error);
    };
    const changed = (): void => {
      if (isCurrent() && this.isOpen) this.host.changed();
    };
    try {
      const context = this.host.createContext({ signal: lifetime.signal, changed, fail });
      const open = await this.driver.open(context, this.targets);
      if (!isCurrent()) return;
      this.#open = open;
      this.#failure = undefined;
      this.#readAt = this.host.clock.now();
      this.#setStatus("open");
    } catch (error) {
      fail(error);
    }
  }

  #fail(error: unknown): void {
    const { clock } = this.host;
    if (this.isOpen && clock.now() - this.#since >= STABLE_MS) this.#failures = 0;
    const pauseMs = Math.min(FIRST_PAUSE_MS * 2 ** this.#failures, LONGEST_PAUSE_MS);
    this.#failures++;
    const failure = toFailure(this.host.explain(error));
    this.stop(failure);
    if (LOCKED.includes(failure.code)) return;
    this.#pause = clock.after(pauseMs, () => {
      this.#setStatus("waiting");
      this.host.due();
    });
  }

  #noteControls(): void {
    const open = this.#open;
    if (!open) return;
    try {
      this.#lastControls = open.controls();
    } catch (error) {
      this.#open = undefined;
      this.#fail(error);
    }
  }

  #closeDriver(): void {
    this.#noteControls();
    const lifetime = this.#lifetime;
    this.#lifetime = undefined;
    this.#open = undefined;
    this.#refreshing = undefined;
    this.#pause?.cancel();
    this.#pause = undefined;
    if (this.#writing) void this.#writing.then(() => lifetime?.abort());
    else lifetime?.abort();
  }

  #setStatus(status: "waiting" | "opening" | "open" | "failed"): void {
    this.#status = status;
    this.#since = this.host.clock.now();
    this.host.changed();
  }
}
