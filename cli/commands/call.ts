import type { Command } from "commander";
import { addressOf, JSON_HELP, withStandardInput, portOption, withInspected } from "../members.ts";
import { report, table } from "../terminal.ts";
import { unlocked } from "../with-api.ts";

export function addCall(program: Command): void {
  program
    .command("call")
    .description("call a method of any object, and print its results")
    .argument("<device>")
    .argument("<path>")
    .argument("<interface.method>")
    .argument("[args...]", "each as JSON")
    .addHelpText("after", JSON_HELP)
    .addOption(portOption())
    .action(async (device: string, path: string, method: string, given: string[], _, command: Command) => {
      const address = addressOf(path, method);
      const args = await withStandardInput(given);
      await withInspected(command, device, async (context) => {
        const results = await unlocked(context, () =>
          context.api.inspector.call({ id: context.id, address, args }),
        );
        const rows = Object.entries(results).map(([name, value]) => [name, JSON.stringify(value)]);
        report(context.settings, results, table(rows));
      });
    });
}
