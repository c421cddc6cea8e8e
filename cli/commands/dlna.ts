import type { Command } from "commander";
import { requireNameOrOthers, statusRows, untilStarted, yesOrNo } from "../bridges/status.ts";
import { listedOrFound } from "../listed-device.ts";
import { wholeNumber } from "../options.ts";
import { report, table } from "../terminal.ts";
import { withApi, withStoredData, type Context } from "../with-api.ts";

export function addDlna(program: Command): void {
  const dlna = program.command("dlna").description("let phones and Home Assistant cast to speakers, by DLNA");
  dlna
    .command("status", { isDefault: true })
    .description("show how the bridge is doing, and what it offers")
    .action((_, command: Command) => withStoredData(command, show));
  dlna
    .command("on")
    .description("switch the bridge on, which lets anyone on your network play")
    .option("--port <port>", "the port that controllers call", wholeNumber(0, 65_535))
    .action(({ port }: { port?: number }, command: Command) =>
      withStoredData(command, async (context) => {
        await context.api.bridges.configureDlna({ isOn: true, port });
        await untilStarted(context, "dlna");
        await show(context);
      }),
    );
  dlna
    .command("off")
    .description("switch the bridge off")
    .action((_, command: Command) =>
      withStoredData(command, async (context) => {
        await context.api.bridges.configureDlna({ isOn: false });
        await show(context);
      }),
    );
  const addChoice = (name: string, description: string, isOn: boolean) =>
    dlna
      .command(name)
      .description(description)
      .argument("[device]", "a speaker or a saved group")
      .option("--others", "every speaker and group that you have not named, also later ones")
      .action((query: string | undefined, flags: { others?: boolean }, command: Command) => {
        requireNameOrOthers(query, flags);
        const work = async (context: Context): Promise<void> => {
          await choose(context, query, isOn);
          await show(context);
        };
        return query === undefined
          ? withStoredData(command, work)
          : withApi(command, work, { devices: [query] });
      });
  addChoice("offer", "offer a speaker or a group", true);
  addChoice("hide", "hide a speaker or a group", false);
}

async function choose(context: Context, query: string | undefined, isOn: boolean): Promise<void> {
  const { bridges, groups } = context.api;
  if (query === undefined) {
    await bridges.offerSpeaker({ isOn });
    await bridges.offerGroup({ isOn });
  } else if (await groups.get({ name: query })) {
    await bridges.offerGroup({ name: query, isOn });
  } else {
    const { id } = await listedOrFound(context, query);
    await bridges.offerSpeaker({ id, isOn });
  }
}

async function show({ api, settings: output }: Context): Promise<void> {
  const { settings, choices, ...status } = (await api.bridges.get()).dlna;
  const { speakers, groups } = await api.bridges.offers();
  const offersOthers = { speakers: choices.speakers.includesOthers, groups: choices.groups.includesOthers };
  const rows = [
    ...statusRows(status),
    ...(settings.port ? [["Port", String(settings.port)]] : []),
    ["Offers new speakers", yesOrNo(offersOthers.speakers)],
    ["Offers new groups", yesOrNo(offersOthers.groups)],
  ];
  const rowOf = (kind: string) => (each: { name: string; isOffered: boolean }) => [
    each.name,
    kind,
    each.isOffered ? "offered" : "hidden",
  ];
  const offerRows = [...speakers.map(rowOf("speaker")), ...groups.map(rowOf("group"))];
  const lines = [...table(rows), ...(offerRows.length > 0 ? ["", ...table(offerRows)] : [])];
  report(output, { ...status, settings, offersOthers, speakers, groups }, lines);
}
