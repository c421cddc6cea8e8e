import { SerialQueue } from "./serial-queue.ts";

/** Runs the work once at a time. All who ask during a run share the next one, so requests cannot pile up. */
export function coalesce<T>(work: () => Promise<T>): () => Promise<T> {
  const queue = new SerialQueue();
  let next: Promise<T> | undefined;
  return () => {
    next ??= queue.run(() => {
      next = undefined;
      return work();
    });
    return next;
  };
}
