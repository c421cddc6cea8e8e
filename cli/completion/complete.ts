// Answers the scripts of `joynery completion`. Its arguments are a line that is being typed, and are never run.
import { loadCommands } from "../command-files.ts";
import { commandNamedIn, createProgram } from "../program.ts";
import { writeOutput } from "../terminal-streams.ts";
import { printable } from "../terminal.ts";
import { escapeAfter, splitLine } from "./bash-words.ts";
import { deviceCandidates } from "./device-names.ts";
import { nextWord, type Candidate } from "./next-word.ts";

export async function complete([shell, ...args]: readonly string[]): Promise<void> {
  const candidates = shell === "bash" ? await bashLines(args[0], args[1]) : await describedLines(args);
  const lines = candidates ? ["words", ...candidates] : ["files"];
  writeOutput(`${lines.join("\n")}\n`);
}

/** These shells match and quote the candidates themselves. */
async function describedLines(words: readonly string[]): Promise<string[] | undefined> {
  const candidates = await candidatesAfter(words.slice(0, -1), words.at(-1) ?? "");
  return candidates?.map(({ word, description }) =>
    description ? `${word}\t${printable(description)}` : word,
  );
}

/** Bash replaces only the end of the word, after an open quote, a `=` or a `:`. */
async function bashLines(line = "", replaced = ""): Promise<string[] | undefined> {
  const { words } = splitLine(line);
  const current = words.at(-1) ?? "";
  const candidates = await candidatesAfter(words.slice(1, -1), current);
  const flag = /^--[^=]*=/.exec(current)?.[0] ?? "";
  const kept = splitLine(line.slice(0, line.length - replaced.length));
  const keptLength = kept.words.at(-1)?.length ?? 0;
  return candidates
    ?.map(({ word }) => flag + word)
    .filter((word) => word.startsWith(current))
    .map((word) => escapeAfter(kept.quote, word.slice(keptLength)));
}

/** Undefined leaves it to the shell, which offers files. */
async function candidatesAfter(
  words: readonly string[],
  current: string,
): Promise<readonly Candidate[] | undefined> {
  const program = createProgram(await loadCommands(commandNamedIn(words)));
  const next = nextWord(program, words, current);
  if (next.kind === "device") return deviceCandidates(program, words, next.takesGroups);
  return next.kind === "words" ? next.candidates : undefined;
}
