// The manual and the help stay true to the files and commands that they name.
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { expect, test } from "vitest";
import * as subjects from "../core/api/subjects.ts";
import { commandRunBy, commandsOf, fullName } from "./support/commands.ts";

const DOCS = readdirSync("docs").flatMap((reader) =>
  readdirSync(`docs/${reader}`).map((name) => `docs/${reader}/${name}`),
);
const PAGES = ["README.md", ...DOCS];
const PICTURES = "assets/screenshots";
const MAX_PICTURE_BYTES = 100_000;
const CODE_BLOCK = /^ *```(\w*)\n([^]*?)```/gm;

const read = (page) => readFileSync(page, "utf8");
const proseOf = (page) => read(page).replace(CODE_BLOCK, "");
const captured = (text, pattern) => [...text.matchAll(pattern)].map(([, first]) => first);
const linksOf = (page) => captured(proseOf(page), /\]\((?!https?:)([^)]+)\)/g);

/** As GitHub makes them. */
const anchorsOf = (page) =>
  captured(proseOf(page), /^#+ (.+)$/gm).map((title) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, "")
      .replaceAll(" ", "-"),
  );

function leadsSomewhere(page, link) {
  const [path, anchor] = link.split("#");
  const target = path ? join(dirname(page), path) : page;
  return existsSync(target) && (!anchor || anchorsOf(target).includes(anchor));
}

test.for(PAGES)("%s has only links, source paths, names and commands that exist", (page) => {
  expect(linksOf(page).filter((link) => !leadsSomewhere(page, link))).toEqual([]);

  const paths = captured(
    proseOf(page),
    /`((?:assets|bench|build|cli|core|e2e|electron|renderer|test)\/[\w./-]*)`/g,
  );
  expect(paths.filter((path) => !existsSync(path))).toEqual([]);

  for (const [phrase, name, path] of proseOf(page).matchAll(/`([\w.]+)`\s+in\s+`([\w./-]+\.tsx?)`/g)) {
    for (const word of name.split(".")) expect(read(path), phrase).toMatch(new RegExp(`\\b${word}\\b`));
  }

  const scripts = [...read(page).matchAll(CODE_BLOCK)].filter(([, language]) => language === "sh");
  for (const line of scripts.flatMap(([, , script]) => captured(script, /^(joynery [^#|&<>\n]*)/gm))) {
    expect(() => commandRunBy(line), line).not.toThrow();
  }
});

test("the README leads to every page", () => {
  expect(linksOf("README.md")).toEqual(expect.arrayContaining(DOCS));
});

test("every picture is shown, has a description, and is small", () => {
  const pictures = PAGES.flatMap((page) => [...proseOf(page).matchAll(/!\[(.*?)\]\((.+?)\)/g)]);
  expect(pictures.filter(([, description]) => !description)).toEqual([]);

  const files = readdirSync(PICTURES);
  expect(new Set(pictures.map(([, , link]) => basename(link)))).toEqual(new Set(files));
  expect(files.filter((name) => statSync(join(PICTURES, name)).size > MAX_PICTURE_BYTES)).toEqual([]);
});

test("the pages that the source names exist", () => {
  const folders = ["bench", "build", "cli", "core", "e2e", "electron", "renderer"];
  const files = folders.flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
  );
  const sources = ["eslint.config.js", ...files.filter((file) => /\.(tsx?|mjs)$/.test(file))];
  const named = sources.flatMap((file) => captured(read(file), /\b(docs\/[\w/-]+\.md)/g));
  expect(named).not.toEqual([]);
  expect(named.filter((page) => !existsSync(page))).toEqual([]);
});

test("the driver in the manual is the one that is tested", () => {
  expect(read("docs/contributor/drivers.md")).toContain(read("core/testing/kettle-driver.ts"));
});

test("the page on the library names every subject of the API", () => {
  const page = read("docs/maker/library.md");
  expect(Object.keys(subjects).filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
});

test("the page on the command line names every command", () => {
  const page = read("docs/owner/command-line.md");
  const missing = commandsOf().filter(
    (command) => !new RegExp(`[\`| ]${command.name()}[\`\\\\ \\]]`).test(page),
  );
  expect(missing.map(fullName)).toEqual([]);
});

test.for(commandsOf().map((command) => [fullName(command), command]))(
  "%s --help has examples that the command accepts",
  ([name, command]) => {
    let help = "";
    command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
    const examples = captured(help.split("\nExamples:\n")[1] ?? "", /^ {2}(.+)$/gm);
    expect(examples).not.toEqual([]);
    for (const example of examples) expect(`${commandRunBy(example)} `).toMatch(new RegExp(`^${name} `));
  },
);
