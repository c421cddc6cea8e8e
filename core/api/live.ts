// The parts that most subscriptions are made of.
import { untilAborted } from "../base/abort.ts";
import type { Emitter, Unsubscribe } from "../base/emitter.ts";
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
