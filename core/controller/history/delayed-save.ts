import { coalesce } from "../../base/coalesce.ts";
import { messageOf } from "../../base/errors.ts";
import type { Warn } from "../../base/log.ts";
import type { Clock, Timer } from "../../net/clock.ts";

/** Writes a file some time after its first change, and never while nothing has changed. */
export class DelayedSave {
  #timer: Timer | undefined;
  #hasChanged = false;
  #isClosed = false;

  constructor(
    private readonly clock: Clock,
    private readonly delayMs: number,
    private readonly write: () => Promise<unknown>,
    private readonly warn: Warn,
  ) {}

  noteChange(): void {
    this.#hasChanged = true;
    if (!this.#isClosed) this.#timer ??= this.clock.after(this.delayMs, () => void this.#flushOrWarn());
  }

  /** After a failure, the next call tries again. */
  readonly flush = coalesce(async () => {
    this.#timer?.cancel();
    this.#timer = undefined;
    if (!this.#hasChanged) return;
    this.#hasChanged = false;
    try {
      await this.write();
    } catch (error) {
      this.#hasChanged = true;
      throw error;
    }
  });

  close(): Promise<void> {
    this.#isClosed = true;
    return this.#flushOrWarn();
  }

  #flushOrWarn(): Promise<void> {
    return this.flush().catch((error: unknown) => this.warn(messageOf(error)));
  }
}
