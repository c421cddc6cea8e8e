import { randomBytes } from "node:crypto";
import { JoyneryError } from "../../base/errors.ts";
import type { Clock } from "../../net/clock.ts";
import type { BrokerConnection } from "./broker-connection.ts";
import type { Topics } from "./topics.ts";

const TOKEN = /^\d{15}-[0-9a-f]{8}$/;
/** Most brokers have passed a message on before they answer the next ping. */
const ECHO_PAUSES_MS = [0, 100, 400, 1_500];

/** Tokens sort by when their bridges started. */
export const makeToken = (clock: Clock): string =>
  `${String(Math.floor(clock.wallTime())).padStart(15, "0")}-${randomBytes(4).toString("hex")}`;

/**
 * Two bridges with one prefix would clear each other's devices, and carry out each command twice. So each publishes its
 * token, an older one answers with its own, and the younger gives way.
 */
export class PrefixClaim {
  #hasEcho = false;

  constructor(
    private readonly connection: BrokerConnection,
    private readonly topics: Topics,
    private readonly token: string,
    private readonly giveWay: (reason: JoyneryError) => void,
  ) {}

  /** The echo is also the only proof that commands arrive: Mosquitto grants a subscription that it will never serve. */
  async make(): Promise<void> {
    this.#publish();
    for (const ms of ECHO_PAUSES_MS) {
      if (ms > 0) await this.connection.pause(ms);
      await this.connection.ping();
      if (this.#hasEcho) return;
    }
    throw notAllowed(this.topics);
  }

  hear(token: string): void {
    if (!TOKEN.test(token)) return;
    if (token === this.token) {
      this.#hasEcho = true;
    } else if (token > this.token) {
      this.#publish();
    } else {
      const message = `Another Joynery uses the prefix "${this.topics.prefix}" on this broker. Give this one another.`;
      this.giveWay(new JoyneryError("refused", message));
    }
  }

  #publish(): void {
    this.connection.publish({ topic: this.topics.probe, payload: this.token, retain: false });
  }
}

export const notAllowed = ({ prefix }: Topics): JoyneryError =>
  new JoyneryError(
    "not-allowed",
    `The broker does not let this user read and write ${prefix}/#. Check its access control list.`,
  );
