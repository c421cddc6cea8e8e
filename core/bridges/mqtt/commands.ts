import { JoyneryError, toFailure } from "../../base/errors.ts";
import { printable } from "../../base/printable.ts";
import { shorten } from "../../base/shorten.ts";
import type { Clock } from "../../net/clock.ts";
import type { BridgeContext } from "./bridge-context.ts";
import type { BrokerMessage } from "./broker-connection.ts";
import { readNotification } from "./notifications.ts";
import { readText, textOf } from "./payloads.ts";
import type { PublishedDevices } from "./published-devices.ts";
import type { PublishedScenes } from "./published-scenes.ts";

/** For each device. Most of a burst are merged by the API, which sends a device its changes in order. */
const MAX_OPEN_FOR_DEVICE = 1_024;
/** For scenes, and for notifications. */
const MAX_OPEN_FOR_BRIDGE = 16;
const MAX_TOPIC_LENGTH = 512;
const ERROR_LIFE_MS = 60_000;
/** Every window is told of each problem, so a flood of them is thinned out. The error topic gets all. */
const MAX_PROBLEMS_A_SECOND = 20;

/** Carries out what arrives on the topics that end in `/set`, or tells why not. */
export class Commands {
  /** How many are being carried out, by device or by the bridge's topic. */
  readonly #open = new Map<string, number>();
  #problems = { second: 0, count: 0 };

  constructor(
    private readonly context: BridgeContext,
    private readonly devices: PublishedDevices,
    private readonly scenes: PublishedScenes,
    private readonly clock: Clock,
  ) {}

  receive(message: BrokerMessage, leftMs: number): void {
    // This is how a retained message is cleared.
    if (message.payload.length === 0 || this.context.signal.aborted) return;
    this.#carryOut(message, leftMs).catch((error: unknown) => this.#refuse(message.topic, error));
  }

  async #carryOut({ topic, payload, isRetained }: BrokerMessage, leftMs: number): Promise<unknown> {
    const { api, topics } = this.context;
    if (isRetained) {
      throw new JoyneryError(
        "refused",
        "A retained command is never carried out. Publish it without retain.",
      );
    }
    if (leftMs <= 0) {
      throw new JoyneryError(
        "timeout",
        "The command may have waited too long on its way, so nothing was done.",
      );
    }
    const text = textOf(payload);
    if (topic === topics.runScene) {
      return this.#limit(topic, MAX_OPEN_FOR_BRIDGE, () => this.scenes.run(readText(text)));
    }
    if (topic === topics.sendNotification) {
      return this.#limit(topic, MAX_OPEN_FOR_BRIDGE, () => api.notifications.send(readNotification(text)));
    }
    const id = topics.deviceOf(topic) ?? "";
    const values = this.devices.get(id)?.readCommand(topic, text);
    if (!values) {
      throw new JoyneryError("unknown-device", `No exposed device has this id. See ${topics.devices}.`);
    }
    // Home Assistant may ask for what is so already, such as a thermostat's only mode.
    if (Object.keys(values).length === 0) return undefined;
    const set = () => api.entities.set({ id, values, withinMs: leftMs, isPassive: true });
    return this.#limit(id, MAX_OPEN_FOR_DEVICE, set);
  }

  async #limit(key: string, most: number, work: () => Promise<unknown>): Promise<void> {
    const count = (): number => this.#open.get(key) ?? 0;
    if (count() >= most) throw new JoyneryError("too-large", `${most} such commands are waiting already.`);
    this.#open.set(key, count() + 1);
    try {
      await work();
    } finally {
      this.#open.set(key, count() - 1);
      if (count() === 0) this.#open.delete(key);
    }
  }

  #refuse(fullTopic: string, error: unknown): void {
    const { outbox, topics, report, signal } = this.context;
    if (signal.aborted) return;
    const topic = shorten(fullTopic, MAX_TOPIC_LENGTH);
    const { code, message } = toFailure(error);
    outbox.send(topics.error, JSON.stringify({ topic, code, message }), ERROR_LIFE_MS);
    const second = Math.floor(this.clock.now() / 1000);
    if (second !== this.#problems.second) this.#problems = { second, count: 0 };
    this.#problems.count++;
    if (this.#problems.count <= MAX_PROBLEMS_A_SECOND) report.problem(`${printable(topic)}: ${message}`);
  }
}
