import type { Command } from "commander";
import { hasCode, messageOf } from "../../core/base/errors.ts";
import { allMembers } from "../../core/controller/inspector/members.ts";
import type { Json } from "../../core/wire/json-values.ts";
import { addressOf, JSON_HELP, withStandardInput, portOption, withInspected } from "../members.ts";
import { note, report, table } from "../terminal.ts";
import { unlocked, type DeviceContext } from "../with-controller.ts";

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
          const { inspector } = context.controller;
          const { interfaces } = await inspector.object(context.id, path);
          if (interfaces.some((each) => each.name === name)) return getAll(context, path, name);
          const { value } = await inspector.get(context.id, address);
          report(context.settings, value, [JSON.stringify(value)]);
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
        await unlocked(context, () => context.controller.inspector.set(context.id, address, value));
        report(context.settings, { set: name }, [`Set ${address.name}.`]);
      });
    });
}

/** One by one, because `GetAll` fails as a whole, and many thin devices lack it. */
async function getAll(
  { controller: { inspector }, id, settings }: DeviceContext,
  path: string,
  owner: string,
) {
  const values: [string, Json][] = [];
  const object = await inspector.object(id, path);
  if (object.damage) note(object.damage);
  for (const { address, member } of allMembers(object)) {
    if (address.interface !== owner || member.kind !== "property" || member.access === "write") continue;
    try {
      values.push([member.name, (await inspector.get(id, address)).value]);
    } catch (error) {
      if (!hasCode(error, "remote-error", "unsupported")) throw error;
      note(`${member.name}: ${messageOf(error)}`);
      process.exitCode = 1;
    }
  }
  report(
    settings,
    Object.fromEntries(values),
    table(values.map(([name, value]) => [name, JSON.stringify(value)])),
  );
}
