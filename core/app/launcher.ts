import { Emitter } from "../base/emitter.ts";
import { JoyneryError, toFailure, type Failure } from "../base/errors.ts";
import type { Keychain } from "../base/json-file.ts";
import { SerialQueue } from "../base/serial-queue.ts";
import type { WebServer } from "../web/web-server.ts";
import { AppHost, type HostOptions } from "./app-host.ts";
import { StoredMode, type Mode } from "./mode.ts";

const ONLY_A_DEMO =
  "This demo was started beside another Joynery, so it stays a demo. Close it, and start Joynery without --demo.";

export type LaunchState =
  /** Nothing runs, and no socket is open. With `error`, the last choice could not be started. */
  | { readonly phase: "asking"; readonly error?: Failure }
  | { readonly phase: "starting" | "running"; readonly mode: Mode };

export interface LaunchOptions extends Omit<
  HostOptions,
  "keychain" | "isApp" | "recordsTraffic" | "restart"
> {
  dataDir: string;
  /** Whatever was chosen before, and without asking on a first run. `demo` comes before it. */
  startsOnNetwork?: boolean;
  /** For a demo on a data folder that another Joynery holds. It must not become a second controller there. */
  isBesideAnother?: boolean;
  /** Not called for the demo, as the system may ask the person for leave. */
  openKeychain?(): Keychain | undefined;
}

/** Runs the app on the network or in the demo house, one at a time. On a first run it waits to be told which. */
export class Launcher {
  readonly changed = new Emitter();
  state: LaunchState = { phase: "asking" };
  /** Only while it is running. Each change of mode brings a new one. */
  host: AppHost | undefined;
  /** It lasts through changes of mode. */
  web: WebServer | undefined;
  readonly #stored: StoredMode;
  readonly #queue = new SerialQueue();
  /** They wait for a host, which shows them. */
  readonly #warnings: string[] = [];
  #isClosed = false;

  static async start(options: LaunchOptions): Promise<Launcher> {
    const launcher = new Launcher(options);
    const known = await launcher.#knownMode();
    if (known) await launcher.#run(known);
    return launcher;
  }

  private constructor(private readonly options: LaunchOptions) {
    this.#stored = new StoredMode(options.dataDir, (message) => this.warn(message));
  }

  /** The person's choice, which also holds for the next start. */
  choose(mode: Mode): Promise<void> {
    return this.#queue.run(async () => {
      if (this.#isClosed) throw new JoyneryError("cancelled", "Joynery is closing.");
      if (this.options.isBesideAnother) throw new JoyneryError("refused", ONLY_A_DEMO);
      if (this.state.phase !== "running" || this.state.mode !== mode) await this.#run(mode);
      await this.#stored.keep(mode);
    });
  }

  warn(message: string): void {
    if (this.host) this.host.notices.raise("warning", message);
    else this.#warnings.push(message);
  }

  close(): Promise<void> {
    this.#isClosed = true;
    return this.#queue.run(async () => this.host?.close());
  }

  async #knownMode(): Promise<Mode | undefined> {
    const { demo, interfaces, startsOnNetwork } = this.options;
    if (demo) return "demo";
    return startsOnNetwork || interfaces?.length ? "network" : this.#stored.recall();
  }

  #restart(mode: Mode, whileStopped: () => Promise<void>): Promise<void> {
    return this.#queue.run(async () => {
      if (this.#isClosed) throw new JoyneryError("cancelled", "Joynery is closing.");
      const last = this.host;
      this.#become({ phase: "starting", mode });
      try {
        await last?.close();
        await whileStopped();
      } finally {
        await this.#run(mode);
      }
    });
  }

  async #run(mode: Mode): Promise<void> {
    const { openKeychain, ...given } = this.options;
    const options: HostOptions = { ...given, restart: (work) => this.#restart(mode, work) };
    const demo = mode === "demo";
    const last = this.host;
    this.#become({ phase: "starting", mode });
    try {
      await last?.close();
      const keychain = demo ? undefined : openKeychain?.();
      const host = await AppHost.start({ ...options, demo, keychain, isApp: true, recordsTraffic: true });
      this.#become({ phase: "running", mode }, host);
    } catch (error) {
      this.#become({ phase: "asking", error: toFailure(error) });
      throw error;
    }
    for (const message of this.#warnings.splice(0)) this.warn(message);
  }

  #become(state: LaunchState, host?: AppHost): void {
    this.state = state;
    this.host = host;
    this.changed.emit();
  }
}
