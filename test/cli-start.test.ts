// What a command loads before it knows whether it works alone, by the bundler's own account.
import { relative } from "node:path";
import { build } from "rolldown";
import { expect, test } from "vitest";
import { COMMAND_CHUNKS } from "../build/command-bundle.mjs";
import { loadCommands } from "../cli/command-files.ts";
import { commandNamedIn, createProgram } from "../cli/program.ts";

const HEAVY =
  /^(core\/(app|bus|router|security|simulator)\/|core\/controller\/controller\.ts|.*node_modules\/zod\/)/;
const MAX_CONTROL_KB = 200;

const { output: chunks } = await build({ ...COMMAND_CHUNKS, write: false });
const sourceOf = (id) => relative(".", id).replaceAll("\\", "/");
const sourcesIn = (chunk) => (chunk.moduleIds ?? []).map(sourceOf);

/** The chunks, and Node's own modules, that are loaded with the entry and a command's file. */
function loadedWith(source) {
  const first = chunks.filter((chunk) => chunk.isEntry || sourcesIn(chunk).includes(source));
  const names = new Set(first.map(({ fileName }) => fileName));
  for (const name of names) {
    const imports = chunks.find(({ fileName }) => fileName === name)?.imports ?? [];
    for (const each of imports) names.add(each);
  }
  return { names: [...names], loaded: chunks.filter(({ fileName }) => names.has(fileName)) };
}

test("no command loads the controller before it has to work alone", () => {
  const commands = chunks.flatMap(sourcesIn).filter((source) => source.startsWith("cli/commands/"));
  expect(commands).toContain("cli/commands/control.ts");
  const isHeavy = (command) =>
    loadedWith(command)
      .loaded.flatMap(sourcesIn)
      .some((source) => HEAVY.test(source));
  expect(commands.filter(isHeavy)).toEqual([]);
  expect(isHeavy("core/api/own-controller.ts")).toBe(true);
});

test("control loads little, and no cryptography", () => {
  const { names, loaded } = loadedWith("cli/commands/control.ts");
  const bytes = loaded.reduce((sum, { code }) => sum + code.length, 0);
  expect(bytes).toBeLessThan(MAX_CONTROL_KB * 1024);
  expect(names.filter((name) => /crypto|dgram|worker_threads/.test(name))).toEqual([]);
});

test("each command is defined by the one file that is loaded for it", async () => {
  for (const command of createProgram(await loadCommands()).commands) {
    const name = command.name();
    const files = await loadCommands(name);
    expect(files, name).toHaveLength(1);
    expect(createProgram(files).commands.map((each) => each.name())).toContain(name);
  }
});

test.for([
  ["--json --interface lo about router", "about"],
  ["--data-dir serve --timeout=3 play", "play"],
  ["--interface lo", undefined],
])("the command of %s is %s", ([line, name]) => {
  expect(commandNamedIn(line.split(" "))).toBe(name);
});
