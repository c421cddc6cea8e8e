// The parts that most subscriptions are made of.
import { untilAborted } from "../base/abort.ts";
import type { Emitter, Unsubscribe } from "../base/emitter.ts";
import type { Clock, Timer } from "../net/clock.ts";
import type { RequestContext } from "./declare.ts";

/** Keeps the listeners until the signal aborts. */
export async function listenUntil(signal: AbortSignal, ...listeners: Unsubscribe[]): Promise<void> {
  await untilAborted(signal);
  for (const unsubscribe of listeners) unsubscribe();
}

/** Emits a value now, and again whenever one of the sources has changed it. */
export function watchValue<T>(
  { emit, signal }: RequestContext<T>,
  read: () => T,
  ...sources: Pick<Emitter<unknown>, "on">[]
): Promise<void> {
  let last: string | undefined;
  const emitIfChanged = (): void => {
    const value = read();
    const json = JSON.stringify(value);
    if (json === last) return;
    last = json;
    emit(value);
  };
  emitIfChanged();
  return listenUntil(signal, ...sources.map((source) => source.on(emitIfChanged)));
}

/** A source for `watchValue` that tells once of all that the given ones tell within `ms`. */
export function inBatches(
  clock: Clock,
  ms: number,
  ...sources: Pick<Emitter<unknown>, "on">[]
): Pick<Emitter<unknown>, "on"> {
  return {
    on(listener) {
      let batch: Timer | undefined;
      const noteChange = (): void => {
        batch ??= clock.after(ms, () => {
          batch = undefined;
          listener(undefined);
        });
      };
      const subscriptions = sources.map((source) => source.on(noteChange));
      return () => {
        for (const unsubscribe of subscriptions) unsubscribe();
        batch?.cancel();
      };
    },
  };
}
