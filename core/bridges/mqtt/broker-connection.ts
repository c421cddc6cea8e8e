import { Socket } from "node:net";
import { connect, type IClientOptions, type MqttClient } from "mqtt";
import type { MqttConfig } from "../../api/bridge-contract.ts";
import { Emitter } from "../../base/emitter.ts";
import { JoyneryError } from "../../base/errors.ts";
import { socketHostOf } from "../../base/url.ts";
import { cancelled, type Clock } from "../../net/clock.ts";
import { explainBrokerError, hungUp } from "./broker-errors.ts";

const ANSWER_MS = 10_000;
/** The broker publishes the last will after one and a half of these without a packet. */
const KEEPALIVE_SECONDS = 15;
/** A broker that speaks MQTT 5 drops what is larger. */
const MAX_PACKET_BYTES = 4 * 2 ** 20;
/** Of the retained messages that are read at one time. */
const MAX_READ_CHARACTERS = 32 * 2 ** 20;

export interface BrokerMessage {
  readonly topic: string;
  readonly payload: Buffer;
  readonly isRetained: boolean;
}

export interface Publication {
  readonly topic: string;
  readonly payload: string;
  readonly retain: boolean;
}

export interface Session {
  readonly clientId: string;
  readonly will: Publication;
  /** 4 is MQTT 3.1.1. */
  readonly protocolVersion: 4 | 5;
}

function optionsFor({ url, username, password, authority }: MqttConfig): IClientOptions {
  const address = new URL(url);
  return {
    protocol: address.protocol.slice(0, -1) as IClientOptions["protocol"],
    host: socketHostOf(address),
    port: Number(address.port) || undefined,
    transformWsUrl: () => url,
    username,
    // With DEBUG set, the packet writer prints each string, but no bytes.
    password: username === undefined || password === undefined ? undefined : Buffer.from(password),
    ca: authority,
    // Nothing is kept for later, by the broker or by the library.
    clean: true,
    reconnectPeriod: 0,
    resubscribe: false,
    queueQoSZero: false,
    keepalive: KEEPALIVE_SECONDS,
    properties: { maximumPacketSize: MAX_PACKET_BYTES },
    // Its cache of numbers takes several megabytes, and its debug log would show the password.
    writeCache: false,
    log: () => {},
  };
}

/** One connection to the broker. Once it has ended, all that waits for it fails with the reason. */
export class BrokerConnection {
  readonly received = new Emitter<BrokerMessage>();
  /** `isWritable` may now be true. */
  readonly drained = new Emitter();
  readonly #ended = new Emitter<JoyneryError>();
  readonly #client: MqttClient;
  #reason: JoyneryError | undefined;
  #closed = Promise.resolve();

  constructor(
    private readonly config: MqttConfig,
    session: Session,
    private readonly clock: Clock,
  ) {
    const client = connect({ ...optionsFor(config), ...session });
    this.#client = client;
    if (client.stream instanceof Socket) client.stream.setNoDelay(true);
    const fail = (error: unknown): void => this.#destroy(explainBrokerError(error, config));
    client.on("error", fail);
    // The library passes over a WebSocket's errors.
    client.stream.on("error", fail);
    client.on("close", () => this.#destroy(hungUp(config)));
    client.stream.on("drain", () => this.drained.emit());
    client.on("message", (topic, payload, { retain }) => {
      if (!this.#reason) this.received.emit({ topic, payload, isRetained: retain });
    });
  }

  get isOpen(): boolean {
    return !this.#reason;
  }

  /** False while the broker has not taken what was written before. */
  get isWritable(): boolean {
    return this.isOpen && !this.#client.stream.writableNeedDrain;
  }

  opened(): Promise<void> {
    return this.#answer((done) => this.#client.once("connect", () => done()));
  }

  /** False if the broker says that it is not allowed. In MQTT 5, what is published as retained arrives marked so. */
  subscribe(filter: string): Promise<boolean> {
    return this.#answer((done) =>
      this.#client.subscribe(filter, { qos: 0, rap: true }, (error, _, answer) => {
        // Without an answer, the connection is ending.
        if (answer) done(!error);
      }),
    );
  }

  /** The answer comes after all that the broker has sent before. */
  ping(): Promise<void> {
    return this.#answer((done) => {
      const listen = ({ cmd }: { cmd: string }): void => {
        if (cmd !== "pingresp") return;
        this.#client.off("packetreceive", listen);
        done();
      };
      this.#client.on("packetreceive", listen);
      this.#client.sendPing();
    });
  }

  /** `onRefusal` hears of a message that is too large. With `isChecked`, also of one that the broker does not allow. */
  publish(
    { topic, payload, retain }: Publication,
    onRefusal?: (error: Error) => void,
    isChecked = false,
  ): void {
    if (this.#reason) return;
    const hear = (error?: Error): void => {
      if (error && this.isOpen) onRefusal?.(error);
    };
    // Each callback waits for the stream to drain, and Node warns of a thousand.
    this.#client.publish(topic, payload, { retain, qos: isChecked ? 1 : 0 }, onRefusal && hear);
  }

  /** What the broker retains, by topic. It lacks what the broker does not let us read. */
  async readRetained(filters: string[], isWanted: (topic: string) => boolean): Promise<Map<string, string>> {
    const found = new Map<string, string>();
    let room = MAX_READ_CHARACTERS;
    const stopListening = this.received.on(({ topic, payload, isRetained }) => {
      if (!isRetained || payload.length === 0 || !isWanted(topic)) return;
      room -= topic.length + payload.length;
      if (room >= 0) found.set(topic, payload.toString());
    });
    try {
      for (const filter of filters) {
        await this.subscribe(filter);
        await this.ping();
      }
      await this.#answer((done) => this.#client.unsubscribe(filters, () => done(undefined)));
    } finally {
      stopListening();
    }
    return found;
  }

  /** It gives up after a while, and fails if the connection ends. */
  waitFor(work: Promise<void>): Promise<void> {
    return this.#wait((done) => void work.then(done), ANSWER_MS);
  }

  pause(ms: number): Promise<void> {
    return this.#wait(() => {}, ms);
  }

  /** Leaves without the last will, unless the broker takes longer than `ms` to take what has been written. */
  end(ms: number, reason = cancelled()): Promise<void> {
    if (!this.#client.connected) this.#destroy(reason);
    if (!this.isOpen) return this.#closed;
    this.#fail(reason);
    const timer = this.clock.after(ms, () => this.#client.stream.destroy());
    this.#client.end();
    this.#closed = new Promise<void>((resolve) => this.#client.once("close", resolve)).then(() =>
      timer.cancel(),
    );
    return this.#closed;
  }

  #destroy(reason: JoyneryError): void {
    this.#fail(reason);
    this.#client.stream.destroy();
  }

  #fail(reason: JoyneryError): void {
    if (this.#reason) return;
    this.#reason = reason;
    this.#ended.emit(reason);
  }

  async #answer<T = void>(ask: (done: (value: T) => void) => void): Promise<T> {
    const answer = await this.#wait<{ value: T }>((done) => ask((value) => done({ value })), ANSWER_MS);
    if (answer) return answer.value;
    const message = `The broker at ${this.config.url} has not answered for ${ANSWER_MS / 1000} s.`;
    const silence = new JoyneryError("timeout", message);
    this.#destroy(silence);
    throw silence;
  }

  /** Resolves to undefined when the time is up. */
  #wait<T>(ask: (done: (value: T) => void) => void, ms: number): Promise<T | undefined> {
    if (this.#reason) return Promise.reject(this.#reason);
    return new Promise((resolve, reject) => {
      const done = (value?: T): void => {
        timer.cancel();
        stopListening();
        resolve(value);
      };
      const timer = this.clock.after(ms, done);
      const stopListening = this.#ended.on((reason) => {
        reject(reason);
        done();
      });
      ask(done);
    });
  }
}
