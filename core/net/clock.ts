import { JoyneryError } from "../base/errors.ts";
import { clamp } from "../base/numbers.ts";

export interface Timer {
  cancel(): void;
}

/** All time passes through this seam, so tests run timeouts without sleeping. */
export interface Clock {
  /** Milliseconds that never jump. They may stand still while the computer sleeps. */
  now(): number;
  /** Milliseconds since the Unix epoch. They jump when the computer wakes or its clock is set. */
  wallTime(): number;
  after(ms: number, action: () => void): Timer;
}

/** `setTimeout` fires at once when given more. */
const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;

export const systemClock: Clock = {
  now: () => performance.now(),
  wallTime: () => Date.now(),
  after(ms, action) {
    const timeout = setTimeout(action, clamp(ms, 0, LONGEST_TIMEOUT_MS));
    return { cancel: () => clearTimeout(timeout) };
  },
};

export function every(clock: Clock, ms: number, action: () => void): Timer {
  let timer = clock.after(ms, function tick() {
    timer = clock.after(ms, tick);
    action();
  });
  return { cancel: () => timer.cancel() };
}

export const cancelled = (): JoyneryError => new JoyneryError("cancelled", "Cancelled.");

/** Resolves after the time, or early when the signal aborts. */
export function sleep(clock: Clock, ms: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    if (signal?.aborted) {
      resolve();
      return;
    }
    const wake = (): void => {
      timer.cancel();
      signal?.removeEventListener("abort", wake);
      resolve();
    };
    const timer = clock.after(ms, wake);
    signal?.addEventListener("abort", wake);
  });
}

/** Resolves to undefined if the time runs out or the signal aborts first. The work itself goes on. */
export async function withinTime<T>(
  clock: Clock,
  ms: number,
  work: Promise<T>,
  signal?: AbortSignal,
): Promise<T | undefined> {
  const waiting = new AbortController();
  const stopWaiting = (): void => waiting.abort();
  if (signal?.aborted) stopWaiting();
  signal?.addEventListener("abort", stopWaiting);
  try {
    return await Promise.race([work, sleep(clock, ms, waiting.signal).then(() => undefined)]);
  } finally {
    signal?.removeEventListener("abort", stopWaiting);
    stopWaiting();
  }
}
