import type { Command } from "commander";
import type { JoinResult, WifiAuth, WifiChange, WifiCredentials, WifiReport } from "../../core/api/types.ts";
import { JoyneryError, unlessRefused } from "../../core/base/errors.ts";
import { note, report, showProgress, table } from "../terminal.ts";
import { unlocked, withDevice, type DeviceContext } from "../with-api.ts";
import { addWizard } from "./onboard-wizard.ts";
import { addNetworkOptions, askCredentials, confirmUnencrypted } from "./wifi-questions.ts";

interface JoinFlags {
  ssid: string;
  auth?: WifiAuth;
  yes?: boolean;
}

export function addOnboard(program: Command): void {
  const onboard = program.command("onboard").description("put a new device on your Wi-Fi network");
  addWizard(onboard);
  const subcommand = <Flags>(
    name: string,
    description: string,
    action: (context: DeviceContext, flags: Flags) => Promise<void>,
  ) =>
    onboard
      .command(name)
      .description(description)
      .argument("<device>")
      .action((device: string, flags: Flags, command: Command) =>
        withDevice(command, device, (context) => action(context, flags)),
      );

  subcommand("scan", "list the networks that the device sees", async (context) => {
    const scan = await unlocked(context, () => context.api.onboarding.scan({ id: context.id }));
    report(
      context.settings,
      scan,
      table([["NETWORK", "SECURITY"], ...scan.networks.map(({ ssid, auth }) => [ssid, auth])]),
    );
  });

  subcommand("status", "show the device's Wi-Fi state and last error", async (context) => {
    const status = await unlocked(context, () => context.api.onboarding.status({ id: context.id }));
    report(context.settings, toEntry(status), [describe(status)]);
  });

  addNetworkOptions(
    subcommand("join", "send a network to a reachable device, and follow it as it connects", join),
    true,
  );

  subcommand("offboard", "make the device forget its network", async (context) => {
    await unlocked(context, () => context.api.onboarding.offboard({ id: context.id }));
    report(context.settings, { done: true }, [`${context.name} was told to forget its network.`]);
  });
}

async function join(context: DeviceContext, flags: JoinFlags): Promise<void> {
  const { api, settings, id, name } = context;
  const { isEncrypted } = await unlocked(context, () => api.onboarding.status({ id }));
  const credentials = await completeCredentials(context, flags);
  const allowUnencrypted = !isEncrypted && (await confirmUnencrypted(name, credentials, flags.yes));
  const showWaiting = (): void => showProgress(`Waiting for ${name} to join ${flags.ssid}…`);
  const noteStatus = (change: WifiChange): void => {
    if (change.id !== id) return;
    note(`${name}: ${change.status.stateText}`);
    showWaiting();
  };
  // It ends with the command. Whatever makes it fail makes the join fail too.
  api.onboarding.watch({}, noteStatus).catch(() => {});
  showWaiting();
  const result = await api.onboarding.join({
    id,
    ...credentials,
    allowUnencrypted,
    followMs: settings.timeoutMs,
  });
  report(settings, { outcome: result.outcome, ...(result.status && toEntry(result.status)) }, [
    verdict(name, flags.ssid, result),
  ]);
}

async function completeCredentials(
  { api, id }: DeviceContext,
  { ssid, auth: given }: JoinFlags,
): Promise<WifiCredentials> {
  const scan = given ? undefined : await unlessRefused(api.onboarding.scan({ id }));
  return askCredentials(ssid, given, scan?.networks ?? []);
}

function verdict(name: string, ssid: string, { outcome, status, message }: JoinResult): string {
  const state = status ? describe(status) : "";
  if (outcome === "failed") throw new JoyneryError("refused", `${name} could not join ${ssid}. ${state}`);
  return outcome === "undecided" ? `${message} Its state: ${state}` : message;
}

const toEntry = ({ state, lastError }: WifiReport) => ({ state, lastError });

function describe({ stateText, errorText, lastError }: WifiReport): string {
  const ownWords = errorText && lastError.message && `(It says: ${lastError.message})`;
  return [`${stateText}.`, errorText, ownWords].filter(Boolean).join(" ");
}
