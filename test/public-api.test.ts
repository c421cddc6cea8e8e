// What public-api/ lists keeps working in every later release. After a deliberate addition, run this with --update.
import { expect, test } from "vitest";
import { commandsOf, describeCommand } from "./support/commands.ts";
import { describeLibrary } from "./support/declarations.ts";

test("the library exports what its report says", async () => {
  await expect(describeLibrary("dist/types")).toMatchFileSnapshot("public-api/library.txt");
});

test("the command line has the commands and flags that its report says", async () => {
  await expect(commandsOf().map(describeCommand).join("")).toMatchFileSnapshot("public-api/command-line.txt");
});
