// A client's own limit on the wait for each answer of a device. It follows the work that the client has asked for
// through every layer, so the limits of other clients stay as they are.
import { AsyncLocalStorage } from "node:async_hooks";

interface Limit {
  readonly ms: number;
  /** Timers and sockets that the work has made may outlive it. */
  isOver: boolean;
}

const limits = new AsyncLocalStorage<Limit>();
let openCount = 0;

export async function withAnswerTime<T>(ms: number | undefined, work: () => Promise<T>): Promise<T> {
  if (ms === undefined) return work();
  const limit: Limit = { ms, isOver: false };
  openCount++;
  try {
    return await limits.run(limit, work);
  } finally {
    limit.isOver = true;
    openCount--;
    // While it is on, it slows every promise of the process.
    if (openCount === 0) limits.disable();
  }
}

/** Undefined unless the present work is a client's, and that client has given a limit. */
export function answerTimeMs(): number | undefined {
  const limit = limits.getStore();
  return limit && !limit.isOver ? limit.ms : undefined;
}
