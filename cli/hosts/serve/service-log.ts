import type { AppApi, LaunchState } from "../../../core/api/client.ts";
import { subscribeInEachMode } from "../../../core/api/each-mode.ts";
import type { Role } from "../../../core/api/shared-app.ts";
import type { BridgesState, HostEvent } from "../../../core/api/types.ts";
import { ignoreFailure } from "../../../core/base/log.ts";
import type { Clock } from "../../../core/net/clock.ts";
import { bridgeLines } from "./bridge-lines.ts";
import { LimitedLog } from "./limited-log.ts";

const MAX_NAME_LENGTH = 80;
const MAX_MESSAGE_LENGTH = 1_000;
/** In each period of the log. */
const MAX_DEVICES = 512;
const MAX_MESSAGES = 64;

const shorten = (text: string, length: number): string =>
  text.length > length ? `${text.slice(0, length).replace(/\p{Surrogate}$/u, "")}…` : text;

/** What `serve` says while it runs. No line starts with a device's own text, so none can pass for another event. */
export class ServiceLog {
  readonly #devices: LimitedLog;
  readonly #problems: LimitedLog;
  readonly #web: LimitedLog;
  readonly #network: LimitedLog;
  readonly #bridges: LimitedLog;
  #lastLaunchLine: string | undefined;

  constructor(
    private readonly write: (line: string) => void,
    clock: Clock,
  ) {
    const about = (topic: string, subjects: number) => new LimitedLog(write, clock, { topic, subjects });
    this.#devices = about("devices", MAX_DEVICES);
    this.#problems = about("problems", MAX_MESSAGES);
    this.#web = about("browsers", MAX_MESSAGES);
    this.#bridges = about("bridges", MAX_MESSAGES);
    this.#network = about("the network", 1);
  }

  /** Until the client closes. */
  follow(api: AppApi): void {
    void ignoreFailure(api.launch.watch({}, (state) => this.#launch(state)));
    subscribeInEachMode(api, (signal) => api.host.watchEvents({}, (event) => this.#event(event), { signal }));
    subscribeInEachMode(api, (signal) => this.#followBridges(api, signal));
  }

  role(role: Role): void {
    if (role.kind === "waiting") {
      this.write(`${role.reason} Waiting until it answers or stops.`);
    } else if (role.kind === "client") {
      this.write("Another Joynery is running on this data folder. Using its controller until it stops.");
      if (role.caveat) this.write(role.caveat);
    } else if (role.hasTakenOver) {
      this.write("The other Joynery has stopped. Taking over.");
    }
  }

  web(message: string): void {
    this.#web.add(shorten(message, MAX_MESSAGE_LENGTH));
  }

  /** Writes what was held back. */
  flush(): void {
    for (const log of [this.#network, this.#devices, this.#problems, this.#web, this.#bridges]) log.flush();
  }

  #followBridges(api: AppApi, signal: AbortSignal): Promise<void> {
    let last: BridgesState | undefined;
    const logChanges = (state: BridgesState): void => {
      for (const { line, subject } of bridgeLines(last, state)) {
        this.#bridges.add(shorten(line, MAX_MESSAGE_LENGTH), subject);
      }
      last = state;
    };
    return api.bridges.watch({}, logChanges, { signal });
  }

  #launch(state: LaunchState): void {
    const line = describeLaunch(state);
    if (line !== undefined && line !== this.#lastLaunchLine) this.write(line);
    this.#lastLaunchLine = line;
  }

  #event(event: HostEvent): void {
    if (event.kind === "adapters") {
      const list = describeAdapters(event.adapters);
      this.#network.add(list ? `Network adapters in use: ${list}.` : "No network adapter is in use.", "");
    } else if (event.kind === "device") {
      const name = JSON.stringify(shorten(event.name, MAX_NAME_LENGTH));
      this.#devices.add(`Device ${name} (${event.id}) is ${event.online ? "online" : "offline"}.`, event.id);
    } else {
      const label = event.tone === "error" ? "Error" : "Warning";
      this.#problems.add(`${label}: ${shorten(event.message, MAX_MESSAGE_LENGTH)}`);
    }
  }
}

function describeAdapters(adapters: readonly { name: string; address: string }[]): string {
  const addressesOf = (wanted: string): string[] =>
    adapters.filter(({ name }) => name === wanted).map(({ address }) => address);
  const names = new Set(adapters.map(({ name }) => name));
  return [...names].map((name) => `${name} (${addressesOf(name).join(", ")})`).join(", ");
}

function describeLaunch(state: LaunchState): string | undefined {
  if (state.phase === "starting") return undefined;
  if (state.phase !== "asking") {
    return state.mode === "demo" ? "Showing the demo house." : "Looking for devices.";
  }
  if (state.error) return `Error: ${state.error.message}`;
  return "Nothing is sent until you choose your network or the demo house in the page.";
}
