// The prompts are loaded when one is needed, as that would slow the start of every command.
import { JoyneryError } from "../core/base/errors.ts";
import { onInterrupt } from "./lifetime.ts";
import { UsageError } from "./options.ts";
import { clearProgress, printable } from "./terminal.ts";

interface PromptContext {
  output: NodeJS.WritableStream;
  signal: AbortSignal;
}

const cancelled = (): JoyneryError => new JoyneryError("cancelled", "Cancelled.");
/** Each cancels a prompt that is open. */
const openPrompts = new Set<() => void>();

/** For when nobody is left to take the answer. */
export function cancelPrompts(): void {
  for (const cancel of openPrompts) cancel();
}

export const canPrompt = (): boolean => Boolean(process.stdin.isTTY && process.stderr.isTTY);

/** Ctrl-C, another interrupt or a closed terminal cancels a prompt, and the command can then clean up. */
async function answerTo<T>(ask: (context: PromptContext) => Promise<T>): Promise<T> {
  const asking = new AbortController();
  const cancel = (): void => asking.abort();
  const stopListening = onInterrupt(cancel);
  openPrompts.add(cancel);
  const answer = ask({ output: process.stderr, signal: asking.signal });
  // The prompt's own listener would turn the error of a closed terminal into a crash.
  process.stdin.removeAllListeners("error").on("error", cancel).on("end", cancel);
  try {
    return await answer;
  } catch {
    throw cancelled();
  } finally {
    stopListening();
    openPrompts.delete(cancel);
    process.stdin.off("end", cancel);
  }
}

export async function askText(question: string, suggestion?: string): Promise<string> {
  const { default: input } = await import("@inquirer/input");
  clearProgress();
  const shown = suggestion && printable(suggestion);
  const answer = await answerTo((context) =>
    input({ message: printable(question), default: shown, required: true }, context),
  );
  return suggestion && answer === shown ? suggestion : answer;
}

export async function askSecret(question: string): Promise<string> {
  const { default: password } = await import("@inquirer/password");
  clearProgress();
  return answerTo((context) => password({ message: printable(question), mask: true }, context));
}

export async function confirmUnless(isConfirmed: boolean | undefined, question: string): Promise<void> {
  if (isConfirmed) return;
  if (!canPrompt()) throw new UsageError(`${question} Add --yes to confirm, or run this in a terminal.`);
  const { default: confirm } = await import("@inquirer/confirm");
  clearProgress();
  if (!(await answerTo((context) => confirm({ message: printable(question), default: false }, context)))) {
    throw cancelled();
  }
}
