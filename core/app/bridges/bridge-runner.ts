import { isDeepStrictEqual } from "node:util";
import { messageOf } from "../../base/errors.ts";
import { ignoreFailure } from "../../base/log.ts";
import { SerialQueue } from "../../base/serial-queue.ts";
import type { Clock, Timer } from "../../net/clock.ts";
import type { Bridge, BridgeReporter, StartBridge } from "./bridge.ts";
import type { BridgeStatus } from "./views.ts";

/** For a bridge that could not be started at all. One that has started keeps trying by itself. */
const RETRY_MS = 30_000;

type Status = Pick<BridgeStatus, "phase" | "lastError">;

/** Keeps one bridge running as it is set up, and knows how it is doing. */
export class BridgeRunner<Config, Choices> {
  status: Status = { phase: "off" };
  readonly #queue = new SerialQueue();
  #running: { readonly config: Config; readonly bridge: Bridge<Config, Choices> } | undefined;
  /** Only the newest bridge is listened to. */
  #reporter: BridgeReporter | undefined;
  #retry: Timer | undefined;

  constructor(
    private readonly start: StartBridge<Config, Choices>,
    private readonly clock: Clock,
    private readonly onChange: () => void,
  ) {}

  /** Without a `config` it is off. With `isLasting`, a bridge that it replaces clears what would be orphaned. */
  apply(config: Config | undefined, choices: Choices, { isLasting = false } = {}): Promise<void> {
    return this.#queue.run(async () => {
      this.#retry?.cancel();
      const running = this.#running;
      if (running && isDeepStrictEqual(config, running.config)) {
        running.bridge.choose(choices);
        return;
      }
      this.#running = undefined;
      this.#reporter = undefined;
      this.#become({ phase: config === undefined ? "off" : "starting" });
      if (running) await ignoreFailure(running.bridge.close(isLasting ? config : undefined));
      if (config !== undefined) await this.#start(config, choices);
    });
  }

  async #start(config: Config, choices: Choices): Promise<void> {
    const { clock } = this;
    const tell = (phase: Status["phase"], message?: string): void => {
      if (report !== this.#reporter) return;
      const lastError = message === undefined ? this.status.lastError : { message, time: clock.wallTime() };
      this.#become({ phase, lastError });
    };
    const report: BridgeReporter = {
      running: () => tell("running"),
      failing: (message) => tell("failing", message),
      problem: (message) => tell(this.status.phase, message),
    };
    this.#reporter = report;
    try {
      this.#running = { config, bridge: await this.start({ config, choices, report, clock }) };
    } catch (error) {
      report.failing(messageOf(error));
      this.#retry = clock.after(RETRY_MS, () => void this.apply(config, choices));
    }
  }

  #become(status: Status): void {
    this.status = status;
    this.onChange();
  }
}
