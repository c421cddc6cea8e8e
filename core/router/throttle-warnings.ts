import { dropOldestWhile } from "../base/collections.ts";
import type { Warn } from "../base/log.ts";
import type { Clock } from "../net/clock.ts";

const REPEAT_MS = 60_000;
const MAX_PER_MINUTE = 8;

/** Drops repeated and excess warnings, because anyone on the network can cause one. */
export function throttleWarnings(warn: Warn, clock: Clock): Warn {
  const warnedAt = new Map<string, number>();
  return (message) => {
    const now = clock.now();
    dropOldestWhile(warnedAt, (at) => now - at >= REPEAT_MS);
    if (warnedAt.size >= MAX_PER_MINUTE || warnedAt.has(message)) return;
    warnedAt.set(message, now);
    warn(message);
  };
}
