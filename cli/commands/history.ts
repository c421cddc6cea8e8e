import { Option, type Command } from "commander";
import type { HistoryEntry, HistoryKind, HistoryRange, RecordedNumber } from "../../core/api/types.ts";
import { JoyneryError } from "../../core/base/errors.ts";
import { preferredLanguages } from "../languages.ts";
import { wholeNumber } from "../options.ts";
import { confirmUnless } from "../prompts.ts";
import { listedDevice } from "../listed-device.ts";
import { indented, note, report, table } from "../terminal.ts";
import { withStoredData, type Context } from "../with-api.ts";

const HOW_TO_RECORD = "History is recorded while the app or `joynery serve` runs.";

interface SearchFlags {
  device?: string;
  kind?: HistoryKind;
  limit?: number;
  before?: number;
  language?: string;
}

export function addHistory(program: Command): void {
  const history = program.command("history").description("past notifications, alerts, events and numbers");
  history
    .command("search", { isDefault: true })
    .description("list notifications, alerts and events, newest first")
    .argument("[words...]", "only those that have all of these")
    .option("--device <device>", "only this device's")
    .addOption(new Option("--kind <kind>", "only of this kind").choices(["notification", "alert", "event"]))
    .option("--limit <n>", "at most this many, and not 50", wholeNumber(1, 500))
    .option("--before <number>", "only those older than this entry", wholeNumber(1, Number.MAX_SAFE_INTEGER))
    .option("--language <tag>", "in this language where they have it, not your own")
    .action((words: string[], flags: SearchFlags, command: Command) =>
      about(command, flags.device, (context, device) => search(context, device?.id, words, flags)),
    );
  history
    .command("number")
    .description("show what a number has been, or list the numbers that have a history")
    .argument("<device>")
    .argument("[key]")
    .addOption(new Option("--last <period>", "how far back").choices(["hour", "day", "week"]).default("day"))
    .action((query: string, key: string | undefined, { last }: { last: HistoryRange }, command: Command) =>
      withStoredData(command, (context) => showNumbers(context, query, key, last), { devices: [query] }),
    );
  history
    .command("clear")
    .description("delete the history of one device, or all of it")
    .argument("[device]")
    .option("--yes", "do not ask first")
    .action((query: string | undefined, { yes }: { yes?: boolean }, command: Command) =>
      about(command, query, async ({ api, settings }, device) => {
        const subject = device ? `the history of ${device.name}` : "the whole history";
        await confirmUnless(yes, `Delete ${subject}?`);
        await api.history.clear({ id: device?.id });
        report(settings, { done: true }, [`Deleted ${subject}.`]);
      }),
    );
}

type Named = { readonly id: string; readonly name: string };

/** For work on one device's history, or without a query on all. */
function about(
  command: Command,
  query: string | undefined,
  work: (context: Context, device: Named | undefined) => Promise<void>,
): Promise<void> {
  if (query === undefined) return withStoredData(command, (context) => work(context, undefined));
  const findAndWork = async (context: Context) => work(context, await rememberedDevice(context, query));
  return withStoredData(command, findAndWork, { devices: [query] });
}

async function rememberedDevice(context: Context, query: string): Promise<Named> {
  const device = await listedDevice(context, query);
  if (device) return device;
  throw new JoyneryError("unknown-device", `No device called "${query}" is remembered. See: joynery devices`);
}

async function search(
  { api, settings }: Context,
  id: string | undefined,
  words: readonly string[],
  { kind, limit, before, language }: SearchFlags,
): Promise<void> {
  const languages = preferredLanguages(language);
  const page = await api.history.search({ text: words.join(" "), id, kind, limit, before, languages });
  const rows = page.entries.map((entry) => [
    timeText(entry.time),
    kindText(entry),
    `${entry.source}: ${entry.text}${detailsOf(entry)}`,
  ]);
  report(settings, page, table(rows));
  if (rows.length === 0) note(`Nothing was found. ${HOW_TO_RECORD}`);
  if (page.next !== undefined) {
    note(`There are ${page.total} in all. For older ones, add: --before ${page.next}`);
  }
}

function kindText(entry: HistoryEntry): string {
  if (entry.kind === "event") return entry.kind;
  return entry.kind === "alert" ? entry.severity : entry.type;
}

function detailsOf(entry: HistoryEntry): string {
  if (entry.kind === "notification") return "";
  if (entry.kind === "alert") {
    return entry.clearedAt === undefined ? " (not cleared)" : ` (cleared ${timeText(entry.clearedAt)})`;
  }
  const args = Object.keys(entry.args).length > 0 ? ` ${JSON.stringify(entry.args)}` : "";
  return entry.count > 1 ? `${args} (${entry.count} times)` : args;
}

async function showNumbers(
  context: Context,
  query: string,
  key: string | undefined,
  range: HistoryRange,
): Promise<void> {
  const { api, settings } = context;
  const { id, name } = await rememberedDevice(context, query);
  const numbers = await api.history.numbers({ id });
  if (key === undefined) {
    const rows = numbers.map((each) => [each.key, each.label, each.unit ?? ""]);
    report(settings, numbers, rows.length > 0 ? table([["KEY", "LABEL", "UNIT"], ...rows]) : []);
    if (rows.length === 0) note(`No number of ${name} has a history. ${HOW_TO_RECORD}`);
    return;
  }
  const number = numbers.find((each) => each.key === key);
  if (number) return showNumber(context, id, number, range);
  const advice =
    numbers.length > 0 ? `These have: ${numbers.map((each) => each.key).join(", ")}` : HOW_TO_RECORD;
  throw new JoyneryError("invalid-value", `No number "${key}" of ${name} has a history. ${advice}`);
}

async function showNumber(
  { api, settings }: Context,
  id: string,
  { key, label }: RecordedNumber,
  range: HistoryRange,
): Promise<void> {
  const history = await api.history.number({ id, key, range });
  const { spans, unit, min, max, latest } = history;
  if (spans.length === 0) {
    report(settings, history, []);
    note(`Nothing was recorded in the last ${range}.`);
    return;
  }
  const inUnit = (value = 0): string => `${numberText(value)} ${unit ?? ""}`.trim();
  const rows = spans.map((span) => [
    timeText(span.from),
    timeText(span.to),
    ...[span.min, span.mean, span.max].map(numberText),
  ]);
  report(settings, history, [
    `${label}: latest ${inUnit(latest)}, lowest ${inUnit(min)}, highest ${inUnit(max)}`,
    ...indented(table([["FROM", "TO", "LOWEST", "MEAN", "HIGHEST"], ...rows])),
  ]);
}

const numberText = (value: number): string => String(+value.toPrecision(8));

/** In local time, as in `2016-05-17 18:30:00`. */
function timeText(time: number): string {
  const offsetMs = new Date(time).getTimezoneOffset() * 60_000;
  return new Date(time - offsetMs).toISOString().slice(0, 19).replace("T", " ");
}
