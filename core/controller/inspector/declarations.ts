// A device's interfaces as TypeScript. All that the device says ends up in a string or in a comment.
import { printable } from "../../base/printable.ts";
import type { Argument, InspectedInterface, Member } from "./members.ts";

export interface FoundInterface {
  readonly declaration: InspectedInterface;
  /** The objects that have it. */
  readonly paths: readonly string[];
}

const LINE_WIDTH = 100;
const VALUE_FIELDS = ["unit", "min", "max", "default", "displayHint", "enum", "enumName"] as const;

type Literal = string | number | boolean | readonly Entry[];
interface Entry {
  readonly key: string;
  readonly value: Literal;
  readonly comment?: string;
}

/** The lines of a module, in the order of the interfaces' names. */
export function declarationLines(found: readonly FoundInterface[]): string[] {
  const sorted = [...found].sort((a, b) => (a.declaration.name < b.declaration.name ? -1 : 1));
  const identifiers = identifiersOf(sorted.map(({ declaration }) => declaration.name));
  return [
    'import { defineInterface } from "joynery";',
    ...sorted.flatMap(({ declaration, paths }, index) => [
      "",
      ...commentLines([declaration.description, placeOf(paths)].filter(Boolean).join(" ")),
      `export const ${identifiers[index]} = defineInterface(${quoted(declaration.name)}, {`,
      ...indented(interfaceEntries(declaration).flatMap(entryLines)),
      "});",
    ]),
  ];
}

function placeOf([first, ...others]: readonly string[]): string {
  return `(At ${first}${others.length > 0 ? ` and ${others.length} more` : ""})`;
}

/** The last part of each name. Those that share it get their whole name, and at worst a number. */
function identifiersOf(names: readonly string[]): string[] {
  const short = names.map((name) => identifierOf(name.slice(name.lastIndexOf(".") + 1)));
  const counts = new Map<string, number>();
  for (const each of short) counts.set(each, (counts.get(each) ?? 0) + 1);
  const uses = new Map<string, number>();
  return names.map((name, index) => {
    const own = short[index] ?? "";
    const wanted = counts.get(own) === 1 ? own : identifierOf(name);
    const use = (uses.get(wanted) ?? 0) + 1;
    uses.set(wanted, use);
    return use === 1 ? wanted : `${wanted}_${use}`;
  });
}

/** It starts with a capital, so it is no keyword. */
function identifierOf(text: string): string {
  const words = text.match(/[A-Za-z0-9]+/g) ?? [];
  const joined = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join("");
  return /^[A-Z]/.test(joined) ? joined : `Interface${joined}`;
}

/** Leaves out what a declaration need not say. */
function entries(fields: Readonly<Record<string, Literal | undefined>>): Entry[] {
  return Object.entries(fields).flatMap(([key, value]) =>
    value === undefined || (typeof value === "object" && value.length === 0) ? [] : [{ key, value }],
  );
}

function interfaceEntries({ secure, members }: InspectedInterface): Entry[] {
  const ofKind = (kind: Member["kind"]): Entry[] =>
    members
      .filter((member) => member.kind === kind)
      .map((member) => ({ key: member.name, value: memberEntries(member), comment: member.description }));
  return entries({
    secure: secure || undefined,
    methods: ofKind("method"),
    signals: ofKind("signal"),
    properties: ofKind("property"),
  });
}

function memberEntries(member: Member): Entry[] {
  const { args, deprecated } = member;
  switch (member.kind) {
    case "method":
      return entries({
        in: signatures(args),
        out: signatures(member.results),
        inAnnotations: annotations(args),
        outAnnotations: annotations(member.results),
        noReply: member.noReply || undefined,
        deprecated,
      });
    case "signal":
      return entries({
        args: signatures(args),
        argAnnotations: annotations(args),
        sessionless: member.sessionless || undefined,
        deprecated,
      });
    case "property":
      return [
        ...entries({
          type: args[0]?.signature,
          access: member.access,
          emitsChanged: member.emitsChanged || undefined,
          deprecated,
        }),
        ...args.flatMap(valueEntries),
      ];
  }
}

const signatures = (args: readonly Argument[]): Entry[] =>
  args.map(({ name, signature, description }) => ({ key: name, value: signature, comment: description }));

const annotations = (args: readonly Argument[]): Entry[] =>
  args.map((arg) => ({ key: arg.name, value: valueEntries(arg) })).filter(({ value }) => value.length > 0);

function valueEntries(arg: Argument): Entry[] {
  return VALUE_FIELDS.flatMap((key) => {
    const value = arg[key];
    return entries({ [key]: typeof value === "object" ? entries(value) : value });
  });
}

function entryLines(entry: Entry): string[] {
  const { key, value, comment } = entry;
  const line = `${inOneLine(entry)},`;
  const isShort = typeof value !== "object" || (line.length <= LINE_WIDTH && !hasComments(value));
  const body = isShort ? [line] : [`${keyOf(key)}: {`, ...indented(value.flatMap(entryLines)), "},"];
  return [...commentLines(comment), ...body];
}

const hasComments = (value: Literal): boolean =>
  typeof value === "object" && value.some((entry) => Boolean(entry.comment) || hasComments(entry.value));

function inOneLine({ key, value }: Entry): string {
  if (typeof value !== "object") return `${keyOf(key)}: ${typeof value === "string" ? quoted(value) : value}`;
  return `${keyOf(key)}: ${value.length === 0 ? "{}" : `{ ${value.map(inOneLine).join(", ")} }`}`;
}

/** Even in quotes, `__proto__` would set the prototype. */
function keyOf(key: string): string {
  if (key === "__proto__") return `[${quoted(key)}]`;
  return /^[A-Za-z_]\w*$/.test(key) ? key : quoted(key);
}

/** The text can neither end the comment, nor speak to the compiler with a tag such as `@ts-nocheck`. */
function commentLines(text = ""): string[] {
  const line = printable(text.replace(/\s+/g, " ").trim()).replaceAll("*/", "*\\/").replaceAll("@", "\\@");
  return line ? [`/** ${line} */`] : [];
}

const quoted = (text: string): string => printable(JSON.stringify(text));

const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);
