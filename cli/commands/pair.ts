import type { Command } from "commander";
import { renderUnicodeCompact } from "uqr";
import type { AppApi, PairedBrowser, WebState } from "../../core/api/client.ts";
import { openClient } from "../../core/api/open-controller.ts";
import { JoyneryError } from "../../core/base/errors.ts";
import { settingsOf, type Settings } from "../options.ts";
import { writeError } from "../terminal-streams.ts";
import { note, report, table } from "../terminal.ts";

/** Bright white on black, whatever the terminal's own colours are, as a camera needs a light border. */
const WHITE_ON_BLACK = "\x1b[97;40m";
const PLAIN = "\x1b[0m";

export function addPair(program: Command): void {
  const pair = program
    .command("pair")
    .description("admit a phone's browser, and list or revoke those admitted");
  pair
    .command("link", { isDefault: true })
    .description("print a link that admits one browser")
    .allowExcessArguments(false)
    .option("--name <name>", "what to list the browser as")
    .action(({ name }: { name?: string }, command: Command) =>
      withApp(command, (api, settings) => invite(api, settings, name)),
    );
  pair
    .command("list")
    .description("list the paired browsers")
    .action((_: unknown, command: Command) => withApp(command, list));
  pair
    .command("revoke")
    .description("lock a browser out at once")
    .argument("<browser>", "its name or id")
    .action((browser: string, _: unknown, command: Command) =>
      withApp(command, async (api, settings) => {
        const name = await api.web.revoke({ browser });
        report(settings, { name }, [`Revoked ${name}.`]);
      }),
    );
}

/** It uses whichever app or `serve` runs on the data folder, in any mode and on any interfaces. */
async function withApp(
  command: Command,
  work: (api: AppApi, settings: Settings) => Promise<void>,
): Promise<void> {
  const settings = settingsOf(command);
  const { dataDir } = settings;
  const beforeStart = (): never => {
    const message = `No Joynery is running on ${dataDir}. Start the app, or joynery serve --host.`;
    throw new JoyneryError("unreachable", message);
  };
  const api = await openClient({ dataDir, reconnects: false, suits: () => true, beforeStart });
  try {
    await work(api, settings);
  } finally {
    await api.close();
  }
}

async function invite(api: AppApi, settings: Settings, name: string | undefined): Promise<void> {
  const { url, otherUrls, code } = await api.web.invite({ name });
  if (process.stderr.isTTY && !settings.json) drawQrCode(url);
  report(settings, { url }, [url]);
  for (const other of otherUrls) note(`Or, on another network: ${other}`);
  note(`Open the link in the browser, or type the code ${code} there. It works once, for 10 minutes.`);
}

function drawQrCode(url: string): void {
  const lines = renderUnicodeCompact(url, { border: 2 }).split("\n");
  writeError(lines.map((line) => `${WHITE_ON_BLACK}${line}${PLAIN}\n`).join(""));
}

async function list(api: AppApi, settings: Settings): Promise<void> {
  const stop = new AbortController();
  const show = ({ browsers }: WebState): void => {
    stop.abort();
    if (browsers.length === 0) note("No browser is paired.");
    report(settings, browsers, table(browsers.map((each) => [each.name, each.id, presenceOf(each)])));
  };
  await api.web.watch({}, show, { signal: stop.signal });
}

function presenceOf({ isConnected, lastSeenAt }: PairedBrowser): string {
  return isConnected ? "connected" : `last seen ${new Date(lastSeenAt).toLocaleDateString("sv")}`;
}
