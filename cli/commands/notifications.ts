import type { Command } from "commander";
import type { LocalizedNotification, NotificationChange } from "../../core/api/types.ts";
import { untilAborted } from "../../core/base/abort.ts";
import { JoyneryError } from "../../core/base/errors.ts";
import { reportFailure } from "../failure.ts";
import { preferredLanguages } from "../languages.ts";
import { onInterrupt } from "../lifetime.ts";
import { wholeNumber } from "../options.ts";
import { note, report } from "../terminal.ts";
import { withApi, type Context } from "../with-api.ts";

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
    .action((flags: Flags, command: Command) =>
      withApi(command, (context) => listen(context, flags), { carriesOn: true }),
    );
}

async function listen({ api, settings }: Context, { count, dismiss, language }: Flags): Promise<void> {
  const finished = new AbortController();
  const watching = new AbortController();
  const dismissals: Promise<void>[] = [];
  /** Their keys. A watch that resumes on another controller hears them again. */
  const printed = new Set<string>();
  let seen = 0;
  let isStarted = false;

  function print(notification: LocalizedNotification): void {
    const { key } = notification;
    if (finished.signal.aborted || printed.has(key)) return;
    printed.add(key);
    report(settings, { event: "received", ...notification }, describe(notification));
    if (dismiss) dismissals.push(api.notifications.dismiss({ key }).catch(reportFailure));
    seen++;
    if (seen === count) finished.abort();
  }

  function onChange(change: NotificationChange): void {
    if (change.kind === "added") {
      print(change.notification);
      return;
    }
    if (change.kind === "current") {
      if (!isStarted) note("Listening for notifications. Press Ctrl-C to stop.");
      isStarted = true;
      change.notifications.forEach(({ notification }) => print(notification));
      return;
    }
    const { reason, notification } = change;
    const { key, id, appId, source, text } = notification;
    const wasPrinted = printed.delete(key);
    if (!wasPrinted || reason === "displaced" || (finished.signal.aborted && !dismiss)) return;
    report(settings, { event: reason, key, id, appId }, [`${reason.padEnd(9)}  ${source}: ${text}`]);
  }

  const stopListening = onInterrupt(() => finished.abort());
  const languages = preferredLanguages(language);
  const watch = api.notifications.watch({ languages, onlyOffered: true }, onChange, {
    signal: watching.signal,
  });
  try {
    await untilFinished(watch, finished.signal, settings.timeoutMs);
  } finally {
    stopListening();
  }
  await Promise.all(dismissals);
  watching.abort();
  if (!finished.signal.aborted && count !== undefined) {
    throw new JoyneryError("timeout", `Received ${seen} of ${count} notifications. Give a longer --timeout.`);
  }
}

/** Rejects if the watch fails first. */
async function untilFinished(watch: Promise<void>, finished: AbortSignal, timeoutMs?: number): Promise<void> {
  let deadline: NodeJS.Timeout | undefined;
  const timeIsUp = new Promise((resolve) => {
    if (timeoutMs !== undefined) deadline = setTimeout(resolve, timeoutMs);
  });
  try {
    await Promise.race([watch, untilAborted(finished), timeIsUp]);
  } finally {
    clearTimeout(deadline);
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
