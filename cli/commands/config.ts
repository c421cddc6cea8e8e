import type { Command } from "commander";
import { JoyneryError } from "../../core/base/errors.ts";
import { readAtMost } from "../../core/base/read-at-most.ts";
import { askSecret, canPrompt, confirmUnless } from "../prompts.ts";
import { report, showProgress } from "../terminal.ts";
import { unlocked, withDevice, type DeviceContext } from "../with-api.ts";
import { setFields, showSettingsAfter, splitAssignment } from "./config-fields.ts";
import { addTransfer } from "./config-transfer.ts";

const MAX_PASSCODE_INPUT_BYTES = 64 * 1024;

interface Flags {
  language?: string;
  yes?: boolean;
  remember?: boolean;
  wait?: boolean;
}

interface Done {
  message: string;
  outcome?: string;
}

export function addConfig(program: Command): void {
  const config = program.command("config").description("read and change a device's settings");
  const subcommand = (name: string, description: string): Command =>
    config.command(name).description(description).argument("<device>");
  const perLanguage = (name: string, description: string): Command =>
    subcommand(name, description).option("--language <tag>", "in this language, not the device's default");
  const destructive = (
    name: string,
    description: string,
    action: (context: DeviceContext, flags: Flags) => Promise<Done>,
  ) =>
    subcommand(name, description)
      .option("--yes", "do not ask first")
      .action((device: string, flags: Flags, command: Command) =>
        withDevice(command, device, async (context) => {
          const { message, outcome } = await action(context, flags);
          report(context.settings, { done: true, outcome }, [message]);
        }),
      );

  perLanguage("get", "show the settings").action((device: string, { language }: Flags, command: Command) =>
    showSettingsAfter(command, device, ({ api, id }) => api.config.read({ id, language })),
  );

  perLanguage("set", "change settings; values that are not text are JSON")
    .argument("<key=value...>")
    .action((device: string, pairs: string[], { language }: Flags, command: Command) => {
      const changes = pairs.map(splitAssignment);
      return withDevice(command, device, (context) => setFields(context, language, changes));
    });

  perLanguage("reset", "put settings back to their factory values")
    .argument("<key...>")
    .action((device: string, keys: string[], { language }: Flags, command: Command) =>
      showSettingsAfter(command, device, ({ api, id }) => api.config.reset({ id, language, keys })),
    );

  destructive(
    "passcode",
    "set a new passcode, from a prompt, JOYNERY_NEW_PASSCODE or standard input",
    setPasscode,
  )
    .option("--remember", "keep the new passcode on this computer (the default if the old one was kept)")
    .option("--no-remember", "do not keep it");

  destructive("restart", "restart the device, and wait until it is back", async (context, flags) => {
    await confirmUnless(flags.yes, `Restart ${context.name}?`);
    return follow(context, "restart", flags);
  }).option("--no-wait", "return once it has been told");

  destructive(
    "factory-reset",
    "erase all settings, the Wi-Fi network and the passcode",
    async (context, flags) => {
      await confirmUnless(
        flags.yes,
        `Erase all settings of ${context.name}, its Wi-Fi network and its passcode?`,
      );
      return follow(context, "factoryReset", flags);
    },
  ).option("--no-wait", "return once it has been told, not when it is back or gone");

  addTransfer(config);
}

async function follow(
  context: DeviceContext,
  procedure: "restart" | "factoryReset",
  { wait }: Flags,
): Promise<Done> {
  const { api, settings, id, name } = context;
  const isRestart = procedure === "restart";
  const onProgress = (): void => showProgress(`Waiting for ${name}…`);
  const aftermath = await unlocked(context, () =>
    api.config[procedure]({ id, wait, returnMs: settings.timeoutMs }, { onProgress }),
  );
  if (!aftermath) {
    return { message: `${name} was told to ${isRestart ? "restart" : "return to its factory settings"}.` };
  }
  if (isRestart && aftermath.outcome === "gone") throw new JoyneryError("device-offline", aftermath.message);
  return aftermath;
}

async function setPasscode(context: DeviceContext, { yes, remember }: Flags): Promise<Done> {
  const { api, id, name } = context;
  await confirmUnless(yes, `Change the passcode of ${name}? Every other controller will need the new one.`);
  await unlocked(context, () => api.config.read({ id }));
  const passcode = process.env.JOYNERY_NEW_PASSCODE ?? (await readNewPasscode());
  showProgress(`Changing the passcode of ${name}…`);
  await api.security.setPasscode({ id, passcode, remember });
  return { message: `${name} has its new passcode.` };
}

async function readNewPasscode(): Promise<string> {
  if (!canPrompt()) return checkPlainText(await readFirstLine());
  const passcode = await askSecret("New passcode:");
  if (passcode === (await askSecret("New passcode again:"))) return passcode;
  throw new JoyneryError("invalid-value", "The two passcodes differ. Nothing was changed; try again.");
}

async function readFirstLine(): Promise<string> {
  const bytes = await readAtMost(process.stdin, MAX_PASSCODE_INPUT_BYTES);
  if (!bytes) {
    const message = "Standard input is over 64 KiB, too long for a passcode. Nothing was changed.";
    throw new JoyneryError("invalid-value", message);
  }
  // The decoder drops a byte-order mark, which would otherwise become an unseen part of the passcode.
  return new TextDecoder().decode(bytes).split(/\r\n?|\n/)[0] ?? "";
}

/** A passcode in another encoding would be set as something that nobody can type. */
function checkPlainText(passcode: string): string {
  if (!passcode.includes("\0") && !passcode.includes("\ufffd")) return passcode;
  throw new JoyneryError(
    "invalid-value",
    "The new passcode is not UTF-8 text. Nothing was changed; use JOYNERY_NEW_PASSCODE.",
  );
}
