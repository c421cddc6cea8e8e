// What public-api/ lists keeps working in every later release. After a deliberate addition, run this with --update.
import { expect, test } from "vitest";
import { commandsOf, fullName } from "./support/commands.ts";
import { describeLibrary } from "./support/declarations.ts";

function traitsOf({ argChoices, defaultValue, mandatory, hidden }) {
  return [
    argChoices && `one of ${argChoices.join("|")}`,
    defaultValue !== undefined && `default ${defaultValue}`,
    mandatory && "required",
    hidden && "hidden",
  ].filter(Boolean);
}

function describeCommand(command) {
  const line = (text, traits) => `  ${text}${traits.length > 0 ? `  (${traits.join(", ")})` : ""}\n`;
  const args = command.registeredArguments.map((argument) => {
    const name = argument.name() + (argument.variadic ? "..." : "");
    return line(argument.required ? `<${name}>` : `[${name}]`, traitsOf(argument));
  });
  const options = command.options.map((option) => line(option.flags, traitsOf(option)));
  return `${fullName(command)}\n${[...args, ...options].join("")}`;
}

test("the library exports what its report says", async () => {
  await expect(describeLibrary("dist/types")).toMatchFileSnapshot("public-api/library.txt");
});

test("the command line has the commands and flags that its report says", async () => {
  await expect(commandsOf().map(describeCommand).join("")).toMatchFileSnapshot("public-api/command-line.txt");
});
