import type { Command } from "commander";
import { findSpeakers } from "../speakers.ts";
import { report, table } from "../terminal.ts";
import { withApi, withStoredData, type Context } from "../with-api.ts";

export function addGroup(program: Command): void {
  const group = program
    .command("group")
    .description("keep named groups of speakers, for play --to and volume");
  group
    .command("list")
    .description("list the saved groups")
    .action((_, command: Command) => withStoredData(command, list));
  group
    .command("save")
    .description("save a group, or replace the one of that name")
    .argument("<name>")
    .argument("<device...>")
    .action((name: string, devices: string[], _, command: Command) =>
      withApi(command, (context) => save(context, name, devices), { devices }),
    );
  group
    .command("delete")
    .description("delete a group")
    .argument("<name>")
    .action((name: string, _, command: Command) =>
      withStoredData(command, async (context) => {
        await context.api.groups.delete({ name });
        await list(context);
      }),
    );
}

async function save(context: Context, name: string, queries: readonly string[]): Promise<void> {
  const speakers = await findSpeakers(context, queries);
  await context.api.groups.save({ name, ids: speakers.map(({ id }) => id) });
  await list(context);
}

async function list({ api, settings }: Context): Promise<void> {
  const saved = await api.groups.list();
  const groups = saved.map(({ name, speakers }) => ({
    name,
    speakers: speakers.map((each) => each.name),
  }));
  report(settings, groups, table(groups.map(({ name, speakers }) => [name, speakers.join(", ")])));
}
