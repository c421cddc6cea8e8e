import type { Clock, Timer } from "../net/clock.ts";

/** Resolves to undefined if it fails, and never rejects. */
type Attempt<T> = (signal: AbortSignal) => Promise<T | undefined>;

/**
 * Starts each attempt when the one before it has failed, or has had its head start.
 * Every attempt's signal aborts, except the winner's. Resolves to undefined if there is none.
 */
export function firstToSucceed<T>(
  attempts: readonly Attempt<T>[],
  { clock, gapMs, signal }: { clock: Clock; gapMs: number; signal: AbortSignal },
): Promise<T | undefined> {
  const waiting = [...attempts];
  const running = new Set<AbortController>();
  let headStart: Timer | undefined;

  return new Promise((resolve) => {
    function finish(result?: T): void {
      headStart?.cancel();
      waiting.length = 0;
      for (const loser of running) loser.abort();
      resolve(result);
    }

    function startNext(): void {
      headStart?.cancel();
      const attempt = waiting.shift();
      if (!attempt) {
        if (running.size === 0) finish();
        return;
      }
      const controller = new AbortController();
      running.add(controller);
      headStart = clock.after(gapMs, startNext);
      void attempt(controller.signal).then((result) => {
        running.delete(controller);
        if (result !== undefined) {
          finish(result);
          return;
        }
        controller.abort();
        startNext();
      });
    }

    signal.addEventListener("abort", () => finish());
    startNext();
  });
}
