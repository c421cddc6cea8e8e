import { mkdir, rmdir, stat } from "node:fs/promises";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import lockfile from "proper-lockfile";
import { systemCode } from "./errors.ts";
import { ignoreFailure } from "./log.ts";

/** A lock whose holder was killed is taken over after this long. */
export const STALE_LOCK_MS = 5_000;
const MAX_PAUSE_MS = 50;
/** Another process holds the lock, or took it from us as stale and removed what we were writing. */
const CONTENTION = ["ELOCKED", "ENOENT"];

/** Runs the work under a lock that processes share. The lock can be lost as stale, which the work must survive. */
export function withLock<T>(path: string, timeoutMs: number, work: () => Promise<T>): Promise<T> {
  return whileContended(timeoutMs, async () => {
    const release = await lock(path);
    return work().finally(() => ignoreFailure(release()));
  });
}

/** Runs the work once, and without the lock if that cannot be had, as on a disk that is read-only. */
export async function withLockIfPossible<T>(
  path: string,
  timeoutMs: number,
  work: () => Promise<T>,
): Promise<T> {
  const release = await whileContended(timeoutMs, () => lock(path)).catch(() => undefined);
  try {
    return await work();
  } finally {
    if (release) await ignoreFailure(release());
  }
}

async function whileContended<T>(timeoutMs: number, attempt: () => Promise<T>): Promise<T> {
  for (let waitedMs = 0; ;) {
    try {
      return await attempt();
    } catch (error) {
      if (!CONTENTION.includes(systemCode(error) ?? "") || waitedMs >= timeoutMs) throw error;
    }
    const pauseMs = Math.random() * MAX_PAUSE_MS;
    await sleep(pauseMs);
    waitedMs += pauseMs;
  }
}

async function lock(path: string): Promise<() => Promise<void>> {
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  // A lock from before the clock was set back has a time in the future, and would never go stale.
  const held = await stat(`${path}.lock`).catch(() => undefined);
  if (held && held.mtimeMs > Date.now() + STALE_LOCK_MS) await rmdir(`${path}.lock`);
  return lockfile.lock(path, { realpath: false, stale: STALE_LOCK_MS, onCompromised: () => {} });
}
