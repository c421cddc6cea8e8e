import { nameOf } from "../../base/collections.ts";
import type { Proxy } from "../../bus/proxy.ts";
import {
  checkCredentials,
  encodePassword,
  WifiAuth,
  type WifiCredentials,
  type WifiNetwork,
} from "./credentials.ts";
import { WifiError, WifiState, type Onboarding } from "./interface.ts";

type OnboardingProxy = Proxy<typeof Onboarding>;

export interface WifiScan {
  readonly ageMinutes: number;
  readonly networks: WifiNetwork[];
}

export interface WifiStatus {
  readonly state: WifiState;
  readonly lastError: { readonly kind: WifiError; readonly message: string };
}

/** One entry per name and kind: devices list each access point, and hidden networks without a name. */
export async function readScan(onboarding: OnboardingProxy): Promise<WifiScan> {
  const { age, scanList } = await onboarding.methods.GetScanInfo();
  const networks = scanList
    .filter(([ssid]) => ssid !== "")
    .map(([ssid, auth]): WifiNetwork => ({ ssid, auth: nameOf(WifiAuth, auth) ?? "ANY" }));
  return {
    ageMinutes: age,
    networks: [...new Map(networks.map((each) => [`${each.auth} ${each.ssid}`, each])).values()],
  };
}

export async function readStatus(onboarding: OnboardingProxy): Promise<WifiStatus> {
  const state = nameOf(WifiState, await onboarding.get("State")) ?? "error";
  const [code, message] = await onboarding.get("LastError");
  return { state, lastError: { kind: nameOf(WifiError, code) ?? "other", message } };
}

/** Stores the network on the device, and tells it to connect. */
export async function sendCredentials(
  onboarding: OnboardingProxy,
  credentials: WifiCredentials,
): Promise<void> {
  checkCredentials(credentials);
  const { ssid, auth } = credentials;
  await onboarding.methods.ConfigureWiFi({
    SSID: ssid,
    passphrase: encodePassword(credentials),
    authType: WifiAuth[auth],
  });
  await onboarding.methods.Connect();
}
