// The command line's tree, without running anything.
import { loadCommands } from "../../cli/command-files.ts";
import { wordsOf } from "../../cli/options.ts";
import { createProgram } from "../../cli/program.ts";

const ALL_COMMANDS = await loadCommands();

export const commandsOf = (command = createProgram(ALL_COMMANDS)) => [
  command,
  ...command.commands.flatMap((each) => commandsOf(each)),
];

export const fullName = (command) => ["joynery", ...wordsOf(command)].join(" ");

/** The full name of the command that a line would run. It throws if the line is wrongly used. */
export function commandRunBy(line) {
  const program = createProgram(ALL_COMMANDS);
  let run;
  for (const command of commandsOf(program)) {
    command.configureOutput({ writeErr() {} });
    if (command.commands.length === 0) command.action(() => (run = fullName(command)));
  }
  const [, ...words] = line.match(/"[^"]*"|'[^']*'|\S+/g).map((word) => word.replace(/^(["'])(.*)\1$/, "$2"));
  program.parse(words, { from: "user" });
  return run;
}

function traitsOf({ argChoices, defaultValue, mandatory, hidden }) {
  return [
    argChoices && `one of ${argChoices.join("|")}`,
    defaultValue !== undefined && `default ${defaultValue}`,
    mandatory && "required",
    hidden && "hidden",
  ].filter(Boolean);
}

/** A command's name, and a line for each of its arguments and options. */
export function describeCommand(command) {
  const line = (text, traits) => `  ${text}${traits.length > 0 ? `  (${traits.join(", ")})` : ""}\n`;
  const args = command.registeredArguments.map((argument) => {
    const name = argument.name() + (argument.variadic ? "..." : "");
    return line(argument.required ? `<${name}>` : `[${name}]`, traitsOf(argument));
  });
  const options = command.options.map((option) => line(option.flags, traitsOf(option)));
  return `${fullName(command)}\n${[...args, ...options].join("")}`;
}
