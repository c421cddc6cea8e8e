import { InvalidArgumentError, Option, type Command } from "commander";
import type { WifiAuth, WifiCredentials, WifiNetwork } from "../../core/api/types.ts";
import { WIFI_AUTHS } from "../../core/api/values.ts";
import { UsageError } from "../options.ts";
import { askSecret, canPrompt, confirmUnless } from "../prompts.ts";

export function addNetworkOptions(command: Command, needsSsid = false): Command {
  return command
    .addOption(new Option("--ssid <name>", "the network that it should join").makeOptionMandatory(needsSsid))
    .option("--auth <type>", `${WIFI_AUTHS.join(", ")}; by default what the device's scan says`, parseAuth)
    .option("--yes", "send the password even if the device does not encrypt");
}

function parseAuth(text: string): WifiAuth {
  const name = text.toUpperCase().replaceAll("-", "_");
  const auth = WIFI_AUTHS.find((each) => each === name || each === `${name}_AUTO`);
  if (!auth) throw new InvalidArgumentError(`Choose one of ${WIFI_AUTHS.join(", ")}.`);
  return auth;
}

export async function askCredentials(
  ssid: string,
  given: WifiAuth | undefined,
  networks: readonly WifiNetwork[],
  known = process.env.JOYNERY_WIFI_PASSWORD,
): Promise<WifiCredentials> {
  const auth = given ?? networks.find((network) => network.ssid === ssid)?.auth ?? "ANY";
  if (auth === "OPEN") return { ssid, auth, password: "" };
  const password = known ?? (canPrompt() ? await askSecret(`Password of ${ssid}:`) : undefined);
  if (password === undefined) {
    throw new UsageError(
      `${ssid} needs its password. Set JOYNERY_WIFI_PASSWORD, or give --auth OPEN if it has none.`,
    );
  }
  return { ssid, auth: auth === "ANY" && password === "" ? "OPEN" : auth, password };
}

/** Throws unless the person agrees. */
export async function confirmUnencrypted(
  deviceName: string,
  { password }: WifiCredentials,
  isConfirmed: boolean | undefined,
): Promise<true> {
  await confirmUnless(
    isConfirmed === true || password === "",
    `${deviceName} does not encrypt, so others nearby could read the password. Send it anyway?`,
  );
  return true;
}
