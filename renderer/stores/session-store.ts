// A session is the page's time in one mode. It ends when the person enters or leaves the demo house.
import { create } from "zustand";

const resets: (() => void)[] = [];
let session = new AbortController();

/** Aborts when the session ends. */
export const currentSession = (): AbortSignal => session.signal;

export function onSessionReset(reset: () => void): void {
  resets.push(reset);
}

/** A store that starts anew with each session. */
export function createSessionStore<State>(initial: () => State) {
  const store = create<State>(initial);
  onSessionReset(() => store.setState(initial(), true));
  return store;
}

export function resetSession(): void {
  session.abort();
  session = new AbortController();
  for (const reset of resets) reset();
}
