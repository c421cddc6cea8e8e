import { randomBytes } from "node:crypto";
import { hostname } from "node:os";
import { InvalidArgumentError, Option, type Command } from "commander";
import { Bus } from "../../core/bus/bus.ts";
import { sleep } from "../../core/net/clock.ts";
import { Router } from "../../core/router/router.ts";
import {
  MAX_TTL_SECONDS,
  MIN_TTL_SECONDS,
  NOTIFICATION_TYPES,
  type NotificationType,
} from "../../core/services/notification/interfaces.ts";
import { DEFAULT_TTL_SECONDS, NotificationProducer } from "../../core/services/notification/producer.ts";
import { preferredLanguages } from "../languages.ts";
import { onInterrupt } from "../lifetime.ts";
import { settingsOf, UsageError, wholeNumber } from "../options.ts";
import { note, report, showProgress } from "../terminal.ts";
import { requireInterfaces } from "../interfaces.ts";

/** Consumers fetch a signal from its sender. A C++ router first waits for up to 1.5 s. */
const OFFER_MS = 4_000;

interface Flags {
  type: NotificationType;
  ttl: number;
  name?: string;
  language?: string;
  icon?: string;
  audio?: string;
  wait?: boolean;
}

function url(text: string): string {
  if (URL.canParse(text)) return text;
  throw new InvalidArgumentError("Give a whole URL, as in http://host/file.");
}

export function addNotify(program: Command): void {
  program
    .command("notify")
    .description("send a notification to every consumer on the network")
    .argument("<text>")
    .addOption(new Option("--type <type>").choices(NOTIFICATION_TYPES).default("info"))
    .option(
      "--ttl <seconds>",
      "how long consumers keep it",
      wholeNumber(MIN_TTL_SECONDS, MAX_TTL_SECONDS),
      DEFAULT_TTL_SECONDS,
    )
    .option("--name <name>", "the sender's name, not this computer's")
    .option("--language <tag>", "the text's language, not your own")
    .option("--icon <url>", "a picture for it", url)
    .option("--audio <url>", "a sound for it", url)
    .option("--wait", "stay until it is dismissed or expires, so that later consumers get it too")
    .action((text: string, flags: Flags, command: Command) => notify(command, text, flags));
}

async function notify(command: Command, text: string, flags: Flags): Promise<void> {
  if (text.trim() === "") throw new UsageError("A notification needs some text.");
  const settings = settingsOf(command);
  requireInterfaces(settings);
  const { type, ttl, icon, audio, wait } = flags;
  const language = flags.language || (preferredLanguages()[0] ?? "en");
  const appId = randomBytes(16).toString("hex");
  const source = { appId, appName: "Joynery", deviceId: appId, deviceName: flags.name || hostname() };

  const router = await Router.start({ interfaces: settings.interfaces, warn: note, maxThinClients: 0 });
  const interrupted = new AbortController();
  const answered = new AbortController();
  const stopListening = onInterrupt(() => [interrupted, answered].forEach((each) => each.abort()));
  try {
    const producer = await NotificationProducer.serve(new Bus(router), () => source);
    const content = {
      type,
      texts: { [language]: text },
      iconUrl: icon,
      audioUrls: audio ? { [language]: audio } : undefined,
    };
    const id = producer.send(content, { ttlSeconds: ttl });
    let dismissed = false;
    producer.dismissed.on((dismissedId) => {
      dismissed ||= dismissedId === id;
      if (dismissed) answered.abort();
    });
    if (wait) note("Sent. Waiting until it is dismissed or expires. Press Ctrl-C to stop.");
    else showProgress("Offering it to the network…");
    await sleep(router.clock, settings.timeoutMs ?? (wait ? ttl * 1000 : OFFER_MS), answered.signal);
    // The other consumers still have to fetch the dismissal.
    if (dismissed) {
      showProgress("Dismissed. Telling the others…");
      await sleep(router.clock, OFFER_MS, interrupted.signal);
    }
    report(settings, { id, appId, dismissed }, [dismissed ? "Sent, and dismissed." : "Sent."]);
  } finally {
    stopListening();
    await router.close();
  }
}
