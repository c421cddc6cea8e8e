import { JoyneryError, messageOf } from "../base/errors.ts";
import { logger } from "../base/log.ts";
import { formatBusAddress, type BusAddress } from "../net/bus-address.ts";
import { systemClock, type Clock } from "../net/clock.ts";
import type { Network } from "../net/network.ts";
import { systemNetwork } from "../net/system-network.ts";
import { createTransports } from "../transports/transports.ts";
import type { Message } from "../wire/message.ts";
import { randomGuid } from "../wire/names.ts";
import type { Attachment, AttachmentPoint } from "./attachment.ts";
import { handshakeAsLeaf, type HelloReply } from "./connection/leaf-handshake.ts";
import { Liveness, type LivenessLimits } from "./connection/liveness.ts";
import { MessageStream } from "./connection/message-stream.ts";

const log = logger("router");

const ATTACH_TIMEOUT_MS = 10_000;
/** Most routers probe after 20 s of silence, which saves us from doing so. */
const SILENCE: LivenessLimits = { idleMs: 30_000, probeMs: 15_000 };

/** A router in another process, such as `joynery router` or `alljoyn-daemon`. Each application has a connection. */
export class ExternalRouter implements AttachmentPoint {
  readonly guid = randomGuid();
  readonly clock: Clock;
  readonly #transports: ReturnType<typeof createTransports>;
  readonly #streams = new Set<MessageStream>();
  readonly #reserved: (HelloReply & { stream: MessageStream })[] = [];
  readonly #attempts = new Set<AbortController>();

  constructor(
    private readonly address: BusAddress,
    { network = systemNetwork, clock = systemClock }: { network?: Network; clock?: Clock } = {},
  ) {
    this.clock = clock;
    this.#transports = createTransports({ network, clock, warn: (text) => log.warn("%s", text) });
  }

  async reserve(): Promise<void> {
    const attempt = new AbortController();
    const deadline = this.clock.after(ATTACH_TIMEOUT_MS, () => attempt.abort());
    this.#attempts.add(attempt);
    try {
      const stream = new MessageStream(await this.#transports.connect(this.address, attempt.signal));
      attempt.signal.addEventListener("abort", () => stream.abort());
      this.#streams.add(stream);
      stream.closed.on(() => this.#streams.delete(stream));
      this.#reserved.push({ stream, ...(await handshakeAsLeaf(stream, randomGuid())) });
    } catch (cause) {
      const reason = attempt.signal.aborted ? "It does not answer." : messageOf(cause);
      attempt.abort();
      const message = `Cannot attach to the router at ${formatBusAddress(this.address)}. ${reason}`;
      throw new JoyneryError("unreachable", message, { cause });
    } finally {
      deadline.cancel();
      this.#attempts.delete(attempt);
    }
  }

  attach(...[onMessage, onClose]: Parameters<AttachmentPoint["attach"]>): Attachment {
    const reserved = this.#reserved.shift();
    if (!reserved?.stream.isOpen) throw new JoyneryError("disconnected", "The router has gone.");
    const { name, version, stream } = reserved;
    stream.closed.on(() => onClose());
    let liveness: Liveness | undefined;
    const receive = (message: Message): void => {
      liveness?.heard();
      onMessage(message);
    };
    // The application is still being put together.
    queueMicrotask(() => stream.startReading(receive));
    return {
      uniqueName: name,
      routerVersion: version,
      send: (message) => stream.send(message),
      keepAlive: (probe) => {
        if (this.address.transport === "tcp") liveness = new Liveness(stream, this.clock, SILENCE, probe);
      },
      close: () => stream.end(),
    };
  }

  async close(): Promise<void> {
    for (const attempt of this.#attempts) attempt.abort();
    for (const stream of this.#streams) stream.end();
    await this.#transports.close();
  }
}
