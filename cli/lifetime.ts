const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/** Runs the action on Ctrl-C, so that devices get their goodbye. A second Ctrl-C ends the program at once. */
export function onInterrupt(action: () => void): () => void {
  const stopListening = (): void => SIGNALS.forEach((signal) => process.off(signal, interrupt));
  const interrupt = (): void => {
    stopListening();
    action();
  };
  SIGNALS.forEach((signal) => process.on(signal, interrupt));
  return stopListening;
}

export const untilInterrupted = (): Promise<void> => new Promise((resolve) => onInterrupt(resolve));
