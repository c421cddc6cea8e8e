import type { Command } from "commander";
import { outputLost } from "./terminal-streams.ts";

/**
 * These run until they are interrupted, and are of no use once nobody reads what they print. Any other command
 * finishes its job, as it may be changing a device or recording.
 */
const ENDING_WITH_THEIR_OUTPUT = [
  "discover",
  "monitor",
  "notifications",
  "serve",
  "simulate",
  "state",
  "traffic",
];

let endsWithOutput = false;

export function endWithOutputIfEndless(command: Command): void {
  endsWithOutput = ENDING_WITH_THEIR_OUTPUT.includes(command.name());
}

interface InterruptOptions {
  /** SIGHUP means something else to the caller. */
  readonly ignoresHangUp?: boolean;
  /** It is of use even when nobody reads what it prints. */
  readonly outlastsOutput?: boolean;
}

/**
 * Runs the action on Ctrl-C, SIGTERM or a closed terminal, so that devices get their goodbye. A second Ctrl-C ends
 * the program at once.
 */
export function onInterrupt(action: () => void, options: InterruptOptions = {}): () => void {
  const { ignoresHangUp, outlastsOutput } = options;
  const signals = ["SIGINT", "SIGTERM", ...(ignoresHangUp ? [] : ["SIGHUP"])];
  let isListening = true;
  const stopListening = (): void => {
    isListening = false;
    for (const signal of signals) process.off(signal, interrupt);
    outputLost.removeEventListener("abort", interruptSoon);
  };
  const interrupt = (): void => {
    if (!isListening) return;
    // A closing terminal sends this twice, once through the shell. That must not cut the cleanup short.
    process.on("SIGHUP", () => {});
    isListening = false;
    // An open prompt ends the process if it finds itself the only listener for this signal.
    setImmediate(stopListening);
    action();
  };
  // The output is lost in the middle of a print, which the action should not run inside of.
  const interruptSoon = (): void => void setImmediate(interrupt);

  for (const signal of signals) process.on(signal, interrupt);
  if (endsWithOutput && !outlastsOutput) {
    if (outputLost.aborted) interruptSoon();
    else outputLost.addEventListener("abort", interruptSoon);
  }
  return stopListening;
}

export function untilInterrupted(options?: InterruptOptions): Promise<void> {
  return new Promise((resolve) => onInterrupt(resolve, options));
}
