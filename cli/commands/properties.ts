import type { Command } from "commander";
import type { InspectedInterface, PropertyReading } from "../../core/api/types.ts";
import { hasCode } from "../../core/base/errors.ts";
import { markFailed } from "../failure.ts";
import { addressOf, commented, JSON_HELP, withStandardInput, portOption, withInspected } from "../members.ts";
import { note, report, table } from "../terminal.ts";
import { unlocked, type DeviceContext } from "../with-api.ts";

export function addProperties(program: Command): void {
  program
    .command("get")
    .description("read a property of any object")
    .argument("<device>")
    .argument("<path>")
    .argument("<interface.property>", "or only the interface, for all its properties")
    .addOption(portOption())
    .action((device: string, path: string, name: string, _, command: Command) => {
      const address = addressOf(path, name);
      return withInspected(command, device, (context) =>
        unlocked(context, async () => {
          const { api, id } = context;
          const { interfaces, damage } = await api.inspector.object({ id, path });
          const owner = interfaces.find((each) => each.name === name);
          if (owner) {
            if (damage) note(damage);
            return getAll(context, path, owner);
          }
          const { value, meaning } = await api.inspector.get({ id, address });
          report(context.settings, value, [JSON.stringify(value)]);
          // Scripts read the value from standard output, also without --json.
          if (meaning && !context.settings.json) note(`That is ${meaning}.`);
        }),
      );
    });

  program
    .command("set")
    .description("write a property of any object")
    .argument("<device>")
    .argument("<path>")
    .argument("<interface.property>")
    .argument("<value>", "as JSON")
    .addHelpText("after", JSON_HELP)
    .addOption(portOption())
    .action(async (device: string, path: string, name: string, given: string, _, command: Command) => {
      const address = addressOf(path, name);
      const [value = ""] = await withStandardInput([given]);
      await withInspected(command, device, async (context) => {
        await unlocked(context, () => context.api.inspector.set({ id: context.id, address, value }));
        report(context.settings, { set: name }, [`Set ${address.name}.`]);
      });
    });
}

/** One by one, because `GetAll` fails as a whole, and many thin devices lack it. */
async function getAll({ api, id, settings }: DeviceContext, path: string, owner: InspectedInterface) {
  const readings: [string, PropertyReading][] = [];
  for (const member of owner.members) {
    if (member.kind !== "property" || member.access === "write") continue;
    try {
      const address = { path, interface: owner.name, name: member.name };
      readings.push([member.name, await api.inspector.get({ id, address })]);
    } catch (error) {
      if (!hasCode(error, "remote-error", "unsupported")) throw error;
      note(`${member.name}: ${error.message}`);
      markFailed(error);
    }
  }
  const rows = readings.map(([name, { value, meaning }]) => [
    name,
    commented(JSON.stringify(value), meaning),
  ]);
  report(settings, Object.fromEntries(readings.map(([name, { value }]) => [name, value])), table(rows));
}
