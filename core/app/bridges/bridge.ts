// What the app and a bridge know of each other. The bridges themselves are in core/bridges/.
import type { Clock } from "../../net/clock.ts";
import type { DlnaChoices, MqttChoices } from "./choices.ts";

/** How a bridge tells how it is doing. */
export interface BridgeReporter {
  /** It is connected, or listening. */
  running(): void;
  /** It is not, and keeps trying by itself. */
  failing(message: string): void;
  /** One thing went wrong, such as a command, and the bridge goes on. */
  problem(message: string): void;
}

export interface BridgeStart<Config, Choices> {
  /** A change to it closes the bridge, and starts another. */
  readonly config: Config;
  readonly choices: Choices;
  readonly report: BridgeReporter;
  readonly clock: Clock;
}

export interface Bridge<Config, Choices> {
  choose(choices: Choices): void;
  /** It must not wait long for the other side. With `next` it is moving for good, and clears what that would orphan. */
  close(next?: Config): Promise<void>;
}

/** It resolves without waiting for the other side. */
export type StartBridge<Config, Choices> = (
  start: BridgeStart<Config, Choices>,
) => Promise<Bridge<Config, Choices>>;

export interface MqttConfig {
  readonly url: string;
  readonly username?: string;
  readonly password?: string;
  readonly authority?: string;
  readonly prefix: string;
  /** Without it, nothing is announced to Home Assistant. */
  readonly discoveryPrefix?: string;
}

export interface DlnaConfig {
  readonly port?: number;
  /** The names of the adapters to answer on. Empty means every one but loopback. */
  readonly interfaces: readonly string[];
}

export interface BridgeStarters {
  readonly mqtt: StartBridge<MqttConfig, MqttChoices>;
  readonly dlna: StartBridge<DlnaConfig, DlnaChoices>;
}
