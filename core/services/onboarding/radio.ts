import type { Awaitable } from "../../rpc/interface.ts";
import { digest } from "../../security/derive.ts";
import type { Variant } from "../../wire/values.ts";
import { fieldText } from "../about/announcements.ts";
import type { WifiCredentials, WifiNetwork } from "./credentials.ts";
import type { WifiError } from "./interface.ts";

/** With the rest, it fills the 32 bytes of a network's name. */
const MAX_NAME_LETTERS = 24;

export interface ConnectionResult {
  readonly error: WifiError;
  /** The controller shows it. */
  readonly message: string;
}

/** A device's Wi-Fi hardware. It need not store anything, because the device tells it what to do at each start. */
export interface Radio {
  /** It cannot keep its setup network up while it joins another. */
  readonly dropsSetupNetwork?: boolean;
  /** How old the answer of `scan` is, for a radio that cannot scan while its setup network is up. */
  readonly scanAgeMinutes?: number;
  /** The name of the network that it has joined, which is never its own setup network. */
  currentNetwork(): Awaitable<string | undefined>;
  scan(): Awaitable<readonly WifiNetwork[]>;
  /** The signal aborts when the attempt is no longer wanted. */
  connect(credentials: WifiCredentials, signal: AbortSignal): Promise<ConnectionResult>;
  /** Leaves any network, and offers its own. `ssid` is a name that controllers look for. */
  openSetupNetwork(ssid: string): Awaitable<void>;
}

/** Such as `AJ_Porch_Light_3F9A`. The digits tell apart units of one model. */
export function setupNetworkName(fields: ReadonlyMap<string, Variant>): string {
  const words = fieldText(fields, "DeviceName").match(/[A-Za-z0-9]+/g) ?? ["Device"];
  const unit = digest("sha256", fieldText(fields, "DeviceId")).toString("hex", 0, 2).toUpperCase();
  return `AJ_${words.join("_").slice(0, MAX_NAME_LETTERS)}_${unit}`;
}
