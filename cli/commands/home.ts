import type { Command } from "commander";
import { listedOrFound } from "../listed-device.ts";
import { note, report, table } from "../terminal.ts";
import { withApi, withStoredData, type Context } from "../with-api.ts";

export function addHome(program: Command): void {
  const home = program.command("home").description("arrange the home screen's rooms and favourites");
  home
    .command("list", { isDefault: true })
    .description("list the rooms and their devices")
    .action((_, command: Command) => withStoredData(command, list));
  home
    .command("add")
    .description("add a room")
    .argument("<room>")
    .action((name: string, _, command: Command) => edit(command, ({ api }) => api.home.addRoom({ name })));
  home
    .command("rename")
    .description("rename a room")
    .argument("<room>")
    .argument("<name>")
    .action((room: string, name: string, _, command: Command) =>
      edit(command, ({ api }) => api.home.renameRoom({ room, name })),
    );
  home
    .command("move")
    .description("move a room before another, or to the end")
    .argument("<room>")
    .argument("[before]")
    .action((room: string, before: string | undefined, _, command: Command) =>
      edit(command, ({ api }) => api.home.moveRoom({ room, before: before ?? null })),
    );
  home
    .command("delete")
    .description("delete a room, which leaves its devices in none")
    .argument("<room>")
    .action((room: string, _, command: Command) => edit(command, ({ api }) => api.home.deleteRoom({ room })));
  home
    .command("put")
    .description("put devices at the end of a room")
    .argument("<room>")
    .argument("<device...>")
    .action((room: string, queries: string[], _, command: Command) =>
      editDevices(command, queries, ({ api }, id) => api.home.place({ id, room, before: null })),
    );
  const addForDevices = (name: string, description: string, change: DeviceEdit) =>
    home
      .command(name)
      .description(description)
      .argument("<device...>")
      .action((queries: string[], _, command: Command) => editDevices(command, queries, change));
  addForDevices("take-out", "take devices out of their rooms", ({ api }, id) =>
    api.home.place({ id, room: null }),
  );
  addForDevices("favourite", "put devices at the end of the favourites", ({ api }, id) =>
    api.home.addFavourite({ id, before: null }),
  );
  addForDevices("unfavourite", "take devices out of the favourites", ({ api }, id) =>
    api.home.removeFavourite({ id }),
  );
}

type DeviceEdit = (context: Context, id: string) => Promise<unknown>;

function edit(command: Command, change: (context: Context) => Promise<unknown>): Promise<void> {
  return withStoredData(command, async (context) => {
    await change(context);
    await list(context);
  });
}

/** Nothing is changed unless every device is found. */
function editDevices(command: Command, queries: readonly string[], change: DeviceEdit): Promise<void> {
  return withApi(
    command,
    async (context) => {
      const ids: string[] = [];
      for (const query of queries) ids.push((await listedOrFound(context, query)).id);
      for (const id of ids) await change(context, id);
      await list(context);
    },
    { devices: queries },
  );
}

async function list({ api, settings }: Context): Promise<void> {
  const layout = await api.home.get();
  const listed = (await api.devices.list()).filter(({ kind }) => kind !== "bare");
  const names = new Map(listed.map(({ id, name }) => [id, name]));
  const named = (ids: readonly string[]) => ids.map((id) => ({ id, name: names.get(id) ?? id }));
  const placed = new Set(layout.rooms.flatMap(({ devices }) => devices));
  const rooms = layout.rooms.map((room) => ({ ...room, devices: named(room.devices) }));
  const favourites = named(layout.favourites);
  const unplaced = named([...names.keys()].filter((id) => !placed.has(id)));
  unplaced.sort((a, b) => a.name.localeCompare(b.name));

  const row = (title: string, devices: { name: string }[]) => [
    title,
    devices.map(({ name }) => name).join(", "),
  ];
  const rows = [
    ...(favourites.length > 0 ? [row("(favourites)", favourites)] : []),
    ...rooms.map(({ name, devices }) => row(name, devices)),
    ...(unplaced.length > 0 ? [row("(in no room)", unplaced)] : []),
  ];
  report(settings, { rooms, favourites, unplaced }, table(rows));
  if (rooms.length === 0) note("There are no rooms yet. Add one with: joynery home add Kitchen");
}
