import { JoyneryError } from "../../base/errors.ts";
import { SerialQueue } from "../../base/serial-queue.ts";
import type { EntityValues } from "../../drivers/entity.ts";
import { sleep, type Clock } from "../../net/clock.ts";

const MAX_WAITING = 64;
/** Requests that come closer together than this are a drag or a flood. */
const STREAM_GAP_MS = 25;
/** Ten writes a second follow a hand smoothly, and leave a small device time for its real work. */
const STREAM_PAUSE_MS = 100;

export interface Write {
  readonly values: EntityValues;
  /** It belongs to these values, so they are merged with no others. */
  readonly guard?: () => void;
  /** By the clock's `now`. Later than that, the values must not be sent. */
  readonly deadline?: number;
}

interface Request {
  write: Write;
  /** Undefined for one that must not be merged with another. */
  readonly keys: string | undefined;
  readonly outcome: Promise<void>;
}

/** Sends one device its changes in order. A single request goes at once, and a stream of them is thinned out. */
export class WriteQueue {
  readonly #queue = new SerialQueue();
  readonly #waiting: Request[] = [];
  #askedAt = -Infinity;
  #sentAt = -Infinity;

  constructor(
    private readonly clock: Clock,
    private readonly send: (write: Write) => Promise<void>,
  ) {}

  /** New values for the keys that are last in the queue take their place. Presses never do, as each one counts. */
  write(write: Write, { hasPress }: { hasPress: boolean }): Promise<void> {
    const now = this.clock.now();
    const isStream = now - this.#askedAt < STREAM_GAP_MS;
    this.#askedAt = now;
    const keys = hasPress || write.guard ? undefined : JSON.stringify(Object.keys(write.values));
    const last = this.#waiting.at(-1);
    if (last && keys !== undefined && last.keys === keys) {
      last.write = write;
      return last.outcome;
    }
    if (this.#waiting.length >= MAX_WAITING) {
      const message = `${MAX_WAITING} changes are already waiting for this device. Try again when it has caught up.`;
      return Promise.reject(new JoyneryError("too-large", message));
    }
    const outcome = this.#queue.run(() => this.#sendFirst(isStream));
    this.#waiting.push({ write, keys, outcome });
    return outcome;
  }

  async #sendFirst(isStream: boolean): Promise<void> {
    const pauseMs = this.#sentAt + STREAM_PAUSE_MS - this.clock.now();
    if (isStream && pauseMs > 0) await sleep(this.clock, pauseMs);
    const request = this.#waiting.shift();
    this.#sentAt = this.clock.now();
    if (request) await this.send(request.write);
  }
}
