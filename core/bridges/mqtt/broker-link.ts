import { randomBytes } from "node:crypto";
import type { BridgeReporter, MqttConfig } from "../../api/bridge-contract.ts";
import { hasCode, messageOf } from "../../base/errors.ts";
import { sleep, type Clock } from "../../net/clock.ts";
import { BrokerConnection, type BrokerMessage, type Publication, type Session } from "./broker-connection.ts";
import { Heartbeat, stopwatch } from "./heartbeat.ts";
import type { Outbox } from "./outbox.ts";
import { makeToken, notAllowed, PrefixClaim } from "./prefix-claim.ts";
import { OFFLINE, ONLINE, type Topics } from "./topics.ts";

/** The pause before the next try doubles. It gets longer where the broker has said no. */
const RETRY_MS = { first: 250, longest: 5_000, longestAfterRefusal: 30_000 };
/** For another Joynery to answer, and for a broker that has stalled to pass on the commands that it had not read. */
const SETTLE_MS = 500;
const SLOW_START_MS = 1_000;
const GOODBYE_MS = 1_000;

export interface LinkOptions {
  readonly config: MqttConfig;
  readonly topics: Topics;
  readonly outbox: Outbox;
  readonly report: BridgeReporter;
  readonly clock: Clock;
  /** When it says `online`, all that is retained is sent again. */
  readonly birthTopic?: string;
  /** Is called for each connection, before anything is sent. */
  readBack(connection: BrokerConnection): Promise<void>;
  /** At `leftMs` 0 or less, it is late. */
  onCommand(message: BrokerMessage, leftMs: number): void;
}

/** A connection on which the prefix is ours. */
interface Established {
  readonly connection: BrokerConnection;
  readonly heartbeat: Heartbeat;
  hasCheckedDiscovery?: boolean;
}

/** Keeps connected to the broker, and sends it the outbox as fast as it takes it. */
export class BrokerLink {
  /** It lasts through reconnections, so that the broker drops a dead connection at once, and not its will later. */
  readonly #clientId = `joynery${randomBytes(8).toString("hex")}`;
  readonly #token: string;
  readonly #closing = new AbortController();
  readonly #running: Promise<void>;
  #connection: BrokerConnection | undefined;
  #established: Established | undefined;
  /** As it was reported. Further tries that end the same way are not. */
  #failure: string | undefined;
  #isSendingDue = false;

  constructor(private readonly options: LinkOptions) {
    this.#token = makeToken(options.clock);
    options.outbox.retain(options.topics.bridgeAvailability, ONLINE);
    options.outbox.filled.on(() => this.#sendSoon());
    this.#running = this.#keepConnected();
  }

  /** Sends what is in the outbox, unless the broker stalls. */
  async close(): Promise<void> {
    this.#closing.abort();
    const established = this.#established;
    if (established) {
      for (const publication of this.options.outbox.take()) established.connection.publish(publication);
    }
    await this.#connection?.end(GOODBYE_MS);
    await this.#running;
  }

  async #keepConnected(): Promise<void> {
    const { clock, report } = this.options;
    const { signal } = this.#closing;
    let pauseMs = 0;
    while (!signal.aborted) {
      const error = await this.#connect(pauseMs > 0).catch((error: unknown) => error);
      if (signal.aborted) return;
      const wasRunning = this.#established !== undefined;
      this.#established = undefined;
      await this.#connection?.end(GOODBYE_MS);
      const isLost = wasRunning && hasCode(error, "disconnected");
      const message = isLost ? `The connection to ${this.options.config.url} was lost.` : messageOf(error);
      if (message !== this.#failure) report.failing(message);
      this.#failure = message;
      const isRefusal = hasCode(error, "authentication-failed", "not-allowed", "refused");
      const longestMs = isRefusal ? RETRY_MS.longestAfterRefusal : RETRY_MS.longest;
      pauseMs = Math.min(wasRunning ? RETRY_MS.first : 2 * pauseMs || RETRY_MS.first, longestMs);
      await sleep(clock, pauseMs, signal);
    }
  }

  /** Fails when the connection ends. */
  async #connect(isRetry: boolean): Promise<never> {
    const { topics, report, clock } = this.options;
    const elapsed = stopwatch(clock);
    const connection = await this.#open();
    const heartbeat = new Heartbeat(connection, clock);
    const claim = new PrefixClaim(connection, topics, this.#token, (reason) => {
      this.#established = undefined;
      void connection.end(GOODBYE_MS, reason);
    });
    let mayHaveRival = false;
    connection.drained.on(() => this.#sendSoon());
    connection.received.on((message) => {
      const { topic, payload } = message;
      if (topic === topics.probe) {
        if (!message.isRetained) claim.hear(payload.toString());
      } else if (topics.isCommand(topic)) {
        this.options.onCommand(message, heartbeat.leftMs);
      } else if (topic === topics.bridgeAvailability || topic === this.options.birthTopic) {
        mayHaveRival ||= topic === topics.bridgeAvailability && payload.toString() === ONLINE;
        this.#hearStatus(topic, payload.toString() === ONLINE);
      }
    });
    await this.#subscribe(connection);
    await claim.make();
    if (isRetry || mayHaveRival || elapsed() > SLOW_START_MS) await connection.pause(SETTLE_MS);
    await this.options.readBack(connection);
    return heartbeat.run(() => {
      if (!this.#established && connection.isOpen) {
        this.#established = { connection, heartbeat };
        this.#failure = undefined;
        this.#announce();
        report.running();
      }
      this.#sendSoon();
    });
  }

  async #open(): Promise<BrokerConnection> {
    const { config, topics, clock } = this.options;
    const will = { topic: topics.bridgeAvailability, payload: OFFLINE, retain: true };
    const openWith = async (protocolVersion: Session["protocolVersion"]): Promise<BrokerConnection> => {
      const connection = new BrokerConnection(
        config,
        { clientId: this.#clientId, will, protocolVersion },
        clock,
      );
      this.#connection = connection;
      await connection.opened();
      return connection;
    };
    try {
      return await openWith(5);
    } catch (error) {
      if (!hasCode(error, "disconnected") || this.#closing.signal.aborted) throw error;
      return openWith(4);
    }
  }

  async #subscribe(connection: BrokerConnection): Promise<void> {
    const { topics, birthTopic, report } = this.options;
    if (!(await connection.subscribe(topics.commandFilter))) throw notAllowed(topics);
    await connection.subscribe(topics.bridgeAvailability);
    if (birthTopic === undefined || (await connection.subscribe(birthTopic))) return;
    report.problem(`The broker does not let this user read ${birthTopic}. Check its access control list.`);
  }

  #hearStatus(topic: string, isOnline: boolean): void {
    const { outbox, birthTopic } = this.options;
    if (!this.#established) return;
    if (topic === birthTopic && isOnline) this.#announce();
    // The will of a run that lost its power comes late.
    if (topic !== birthTopic && !isOnline) outbox.resend(topic);
  }

  /** Home Assistant checks a state against its entity's discovery, and believes all once the bridge is online. */
  #announce(): void {
    const { outbox, topics } = this.options;
    outbox.resendAll((topic) => topics.contains(topic));
    outbox.resend(topics.bridgeAvailability);
  }

  /** All of one change is gathered first, and a long outbox leaves time for other work between its parts. */
  #sendSoon(): void {
    if (this.#isSendingDue || !this.#established) return;
    this.#isSendingDue = true;
    setImmediate(() => {
      this.#isSendingDue = false;
      if (this.#established) this.#send(this.#established);
    });
  }

  #send(established: Established): void {
    const { connection, heartbeat } = established;
    if (!connection.isWritable || heartbeat.leftMs <= 0) return;
    for (const publication of this.options.outbox.take()) {
      this.#publish(established, publication);
      if (!connection.isWritable) return;
    }
  }

  /** The broker says nothing of a message that it drops, unless asked. It is asked about the first for Home Assistant. */
  #publish(established: Established, publication: Publication): void {
    const { topics, report } = this.options;
    const isChecked = !established.hasCheckedDiscovery && !topics.contains(publication.topic);
    established.hasCheckedDiscovery ||= isChecked;
    const tell = (error: Error): void =>
      report.problem(`The broker did not take ${publication.topic}. ${error.message}.`);
    established.connection.publish(publication, tell, isChecked);
  }
}
