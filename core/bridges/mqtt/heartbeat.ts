import type { Clock } from "../../net/clock.ts";
import type { BrokerConnection } from "./broker-connection.ts";

/** A command is carried out within this long of reaching the broker, or never. */
const COMMAND_LIFE_MS = 3_000;

const BEAT_MS = 1_000;
/** A slower answer proves nothing, as a broker that wakes may answer it before it reads older commands. */
const SLOW_MS = 1_000;
/** The time that such a broker is given to read those. */
const CATCH_UP_MS = 250;

/** It also counts the time for which the computer sleeps. */
export function stopwatch(clock: Clock): () => number {
  const began = clock.now();
  const beganOnWall = clock.wallTime();
  return () => Math.max(clock.now() - began, clock.wallTime() - beganOnWall);
}

/**
 * A command does not say when it was sent. But what arrives after the answer to a ping has passed the broker after
 * that ping was sent, however long the broker, the network or this process has stalled since.
 */
export class Heartbeat {
  #sinceProof = (): number => Infinity;

  constructor(
    private readonly connection: BrokerConnection,
    private readonly clock: Clock,
  ) {}

  /** The time that a command which arrives now has left. At 0 or less it is late. */
  get leftMs(): number {
    return COMMAND_LIFE_MS - this.#sinceProof();
  }

  /** Fails when the connection ends. */
  async run(onProof: () => void): Promise<never> {
    for (;;) {
      const elapsed = stopwatch(this.clock);
      await this.connection.ping();
      const isProof = elapsed() <= SLOW_MS;
      if (isProof) {
        this.#sinceProof = elapsed;
        onProof();
      }
      await this.connection.pause(isProof ? BEAT_MS : CATCH_UP_MS);
    }
  }
}
