import type { Command } from "commander";
import { JoyneryError } from "../../core/base/errors.ts";
import { localize, type LocalizedNotification } from "../../core/controller/notifications.ts";
import { sleep } from "../../core/net/clock.ts";
import { preferredLanguages } from "../languages.ts";
import { onInterrupt } from "../lifetime.ts";
import { wholeNumber } from "../options.ts";
import { note, report } from "../terminal.ts";
import { withController, type Context } from "../with-controller.ts";

interface Flags {
  count?: number;
  dismiss?: boolean;
  language?: string;
}

export function addNotifications(program: Command): void {
  program
    .command("notifications")
    .description("print notifications, the current ones first, until interrupted or --timeout")
    .option(
      "--count <n>",
      "return after this many, and fail if --timeout comes first",
      wholeNumber(1, 1_000_000),
    )
    .option("--dismiss", "dismiss each one, for its producer and all other consumers")
    .option("--language <tag>", "in this language where they have it, not your own")
    .action((flags: Flags, command: Command) => withController(command, (context) => listen(context, flags)));
}

async function listen(
  { controller, settings }: Context,
  { count = Infinity, dismiss, language }: Flags,
): Promise<void> {
  const { notifications, clock } = controller;
  const languages = preferredLanguages(language);
  const finished = new AbortController();
  const dismissals: Promise<void>[] = [];
  let seen = 0;

  notifications.added.on((received) => {
    if (finished.signal.aborted) return;
    const notification = localize(received, languages);
    report(settings, { event: "received", ...notification }, describe(notification));
    if (dismiss) dismissals.push(notifications.dismiss(received.key));
    if (++seen >= count) finished.abort();
  });
  notifications.removed.on(({ notification, reason }) => {
    if (reason === "displaced" || (finished.signal.aborted && !dismiss)) return;
    const { key, id, appId, source, text } = localize(notification, languages);
    report(settings, { event: reason, key, id, appId }, [`${reason.padEnd(9)}  ${source}: ${text}`]);
  });
  const stopListening = onInterrupt(() => finished.abort());
  await notifications.start();
  note("Listening for notifications. Press Ctrl-C to stop.");
  do await sleep(clock, settings.timeoutMs ?? Infinity, finished.signal);
  while (settings.timeoutMs === undefined && !finished.signal.aborted);
  stopListening();
  await Promise.all(dismissals);
  if (!finished.signal.aborted && count !== Infinity) {
    throw new JoyneryError("timeout", `Received ${seen} of ${count} notifications. Give a longer --timeout.`);
  }
}

function describe({
  type,
  source,
  text,
  iconUrl,
  audioUrls = {},
  panelPath,
  damage,
}: LocalizedNotification): string[] {
  const extras = [
    ...(iconUrl ? [`icon: ${iconUrl}`] : []),
    ...Object.entries(audioUrls).map(([language, url]) => `audio (${language}): ${url}`),
    ...(panelPath ? [`panel: ${panelPath}`] : []),
    ...(damage ? [`damaged: ${damage}`] : []),
  ];
  return [`${type.padEnd(9)}  ${source}: ${text}`, ...extras.map((line) => " ".repeat(11) + line)];
}
