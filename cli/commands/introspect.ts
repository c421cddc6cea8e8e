import type { Command } from "commander";
import type { Argument, InspectedObject, Member } from "../../core/api/types.ts";
import { preferredLanguages } from "../languages.ts";
import { commented, objectPath, portOption, withInspected } from "../members.ts";
import { UsageError } from "../options.ts";
import { indented, note, report } from "../terminal.ts";
import { unlocked, type DeviceContext } from "../with-api.ts";

interface Flags {
  language?: string;
  types?: boolean;
  all?: boolean;
}

export function addIntrospect(program: Command): void {
  program
    .command("introspect")
    .description("list a device's objects, or the members of one")
    .argument("<device>")
    .argument("[path]", "an object", objectPath)
    .option("--language <tag>", "descriptions in this language where it has them, not your own")
    .option("--types", "print its interfaces as TypeScript, for the library")
    .option("--all", "with --types, also the interfaces of the bus itself")
    .addOption(portOption())
    .action((device: string, path: string | undefined, flags: Flags, command: Command) => {
      if (flags.all && !flags.types) throw new UsageError("--all goes with --types.");
      const show = (context: DeviceContext): Promise<void> => {
        if (flags.types) return showTypes(context, path, flags);
        return path ? showObject(context, path, flags.language) : showTree(context);
      };
      return withInspected(command, device, (context) => unlocked(context, () => show(context)));
    });
}

async function showTypes({ api, id, settings }: DeviceContext, path: string | undefined, flags: Flags) {
  const languages = preferredLanguages(flags.language);
  const types = await api.inspector.types({ id, path, languages, all: flags.all });
  report(settings, types, types.typescript.trimEnd().split("\n"));
  types.problems.forEach(note);
}

async function showTree({ api, id, name, settings }: DeviceContext): Promise<void> {
  const tree = await api.inspector.tree({ id });
  const lines = tree.objects.flatMap(({ path, interfaces, problem, damage }) => [
    commented(path, problem ?? damage),
    ...indented(interfaces),
  ]);
  report(settings, tree, lines);
  if (!tree.isComplete) note(`${name} has more objects than these. Give a path to see its children.`);
}

async function showObject({ api, id, settings }: DeviceContext, path: string, language?: string) {
  const languages = preferredLanguages(language);
  const object = await api.inspector.object({ id, path, languages });
  // The parsed types are for forms. A script has the signatures.
  const json: unknown = JSON.parse(
    JSON.stringify(object, (key, value: unknown) => (key === "type" ? undefined : value)),
  );
  report(settings, json, outline(object));
  if (object.damage) note(object.damage);
}

function outline({ path, description, interfaces, children }: InspectedObject): string[] {
  return [
    commented(path, description),
    ...indented([
      ...interfaces.flatMap(({ name, secure, description, members }) => [
        commented(secure ? `${name} (secure)` : name, description),
        ...indented(members.flatMap(memberLines)),
      ]),
      ...children.map((child) => `child ${child}`),
    ]),
  ];
}

function memberLines(member: Member): string[] {
  const args = [...member.args, ...(member.kind === "method" ? member.results : [])];
  const line = `${member.kind.padEnd(8)} ${member.name}${shapeOf(member)}${member.deprecated ? ", deprecated" : ""}`;
  if (member.kind === "property") {
    return [commented(line, wordsOn({ ...args[0], description: member.description }))];
  }
  return [
    commented(line, member.description),
    ...args.filter(wordsOn).map((arg) => commented(`           ${arg.name}`, wordsOn(arg))),
  ];
}

const wordsOn = ({ description, legend }: Partial<Argument>): string | undefined =>
  description && legend ? `${description} (${legend})` : (description ?? legend);

function shapeOf(member: Member): string {
  const list = (args: readonly Argument[]) =>
    `(${args.map((arg) => `${arg.name}: ${arg.signature}`).join(", ")})`;
  switch (member.kind) {
    case "method":
      return list(member.args) + (member.results.length > 0 ? ` -> ${list(member.results)}` : "");
    case "property":
      return `: ${member.args[0]?.signature}, ${member.access}`;
    case "signal":
      return list(member.args) + (member.sessionless ? ", sessionless" : "");
  }
}
