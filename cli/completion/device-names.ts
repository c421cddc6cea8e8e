import { homedir } from "node:os";
import type { Command } from "commander";
import type { DeviceSummary } from "../../core/api/types.ts";
import { Tally } from "../../core/base/tally.ts";
import { printable } from "../terminal.ts";
import { withStoredData } from "../with-api.ts";
import type { Candidate } from "./next-word.ts";

/** The remembered devices of the data folder that the words name. Nothing is sent to the network. */
export async function deviceCandidates(
  program: Command,
  words: readonly string[],
  takesGroups: boolean,
): Promise<Candidate[]> {
  // The shell has not expanded the line yet.
  const dataDir = valuesOf("--data-dir", words)
    .at(-1)
    ?.replace(/^~(?=\/|$)/, homedir);
  program.setOptionValue("dataDir", dataDir);
  program.setOptionValue("interface", valuesOf("--interface", words));
  const candidates: Candidate[] = [];
  await withStoredData(program, async ({ api }) => {
    const devices = await api.devices.list();
    candidates.push(...candidatesFor(devices.filter(({ kind }) => kind !== "bare")));
    const groups = takesGroups ? await api.groups.list() : [];
    for (const { name } of groups) {
      if (isTypable(name)) candidates.push({ word: name, description: "group" });
    }
  });
  return candidates;
}

function valuesOf(flag: string, words: readonly string[]): string[] {
  return words.flatMap((word, index) => {
    if (word.startsWith(`${flag}=`)) return [word.slice(flag.length + 1)];
    return words[index - 1] === flag ? [word] : [];
  });
}

/** A name must neither pass for a flag nor drive the terminal. */
const isTypable = (name: string): boolean => /^[^-~]/.test(name) && printable(name) === name;

/** The id stands in for a name that cannot be typed, or that several devices have. */
function candidatesFor(devices: readonly DeviceSummary[]): Candidate[] {
  const names = new Tally<string>();
  for (const { name } of devices) names.add(name.toLowerCase(), 1);
  return devices.map(({ id, name, model }) =>
    isTypable(name) && names.of(name.toLowerCase()) === 1
      ? { word: name, description: model }
      : { word: id, description: name },
  );
}
