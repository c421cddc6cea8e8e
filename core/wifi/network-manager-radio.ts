import { hasCode, JoyneryError, messageOf } from "../base/errors.ts";
import { logger } from "../base/log.ts";
import { sleep, systemClock, type Clock } from "../net/clock.ts";
import {
  checkCredentials,
  type WifiCredentials,
  type WifiNetwork,
} from "../services/onboarding/credentials.ts";
import type { ConnectionResult, Radio } from "../services/onboarding/radio.ts";
import { NetworkManagerWifi } from "./network-manager.ts";
import { keyOf } from "./networks.ts";
import { runProgram } from "./run.ts";

const log = logger("wifi");

/** Time for the last answers to leave over the network that is about to go. */
const LAST_ANSWERS_MS = 500;
const MINUTE_MS = 60_000;

export interface NetworkManagerRadioOptions {
  /** Controllers look for a name that starts with `AJ_` or ends with `_AJ`. The device makes one up unless given. */
  readonly setupNetwork?: string;
  /** A WPA2 password for the setup network, which is otherwise open. */
  readonly setupPassword?: string;
}

/** The Wi-Fi adapter of a Linux computer, such as a Raspberry Pi. It changes only profiles of its own. */
export function networkManagerRadio(options: NetworkManagerRadioOptions = {}): Radio {
  checkCredentials(setupCredentials(options, "AJ_"));
  return new NetworkManagerRadio(new NetworkManagerWifi(runProgram), systemClock, options);
}

function setupCredentials(options: NetworkManagerRadioOptions, suggested: string): WifiCredentials {
  const { setupNetwork: ssid = suggested, setupPassword: password } = options;
  return password === undefined
    ? { ssid, auth: "OPEN", password: "" }
    : { ssid, auth: "WPA2_CCMP", password };
}

/** @internal */
export class NetworkManagerRadio implements Radio {
  readonly dropsSetupNetwork = true;
  /** An access point cannot scan. So this is set while the setup network is up, to what was seen just before. */
  #lastScan: { networks: readonly WifiNetwork[]; at: number } | undefined;

  constructor(
    private readonly wifi: NetworkManagerWifi,
    private readonly clock: Clock,
    private readonly options: NetworkManagerRadioOptions,
  ) {}

  get scanAgeMinutes(): number {
    return this.#lastScan ? (this.clock.now() - this.#lastScan.at) / MINUTE_MS : 0;
  }

  currentNetwork(): Promise<string | undefined> {
    return this.wifi.joinedSsid().catch(explain);
  }

  async scan(): Promise<readonly WifiNetwork[]> {
    return this.#lastScan?.networks ?? this.wifi.scan();
  }

  async connect(credentials: WifiCredentials, signal: AbortSignal): Promise<ConnectionResult> {
    if (!isSupported(credentials)) {
      return { error: "unsupported-protocol", message: "It cannot use that kind of security or password" };
    }
    await sleep(this.clock, LAST_ANSWERS_MS, signal);
    signal.throwIfAborted();
    this.#lastScan = undefined;
    try {
      await this.wifi.removeTemporary();
      await this.wifi.join(credentials, signal);
      return { error: "none", message: "" };
    } catch (error) {
      log.warn("%s was not joined: %s", credentials.ssid, systemsWords(error));
      return { error: kindOf(error), message: systemsWords(error) };
    }
  }

  async openSetupNetwork(ssid: string): Promise<void> {
    await sleep(this.clock, LAST_ANSWERS_MS);
    this.#lastScan = undefined;
    await this.wifi.removeTemporary().catch(explain);
    // The owner can still type a network's name.
    const networks = await this.wifi.scan().catch(() => []);
    this.#lastScan = { networks, at: this.clock.now() };
    await this.wifi.offer(setupCredentials(this.options, ssid)).catch(explain);
  }
}

function kindOf(error: unknown): ConnectionResult["error"] {
  if (hasCode(error, "refused")) return "unauthorized";
  return hasCode(error, "unreachable") ? "unreachable" : "other";
}

function isSupported(credentials: WifiCredentials): boolean {
  try {
    keyOf(credentials);
    return true;
  } catch {
    return false;
  }
}

/** The errors of `NetworkManagerWifi` advise a person at this computer, and a device has none. */
function systemsWords(error: unknown): string {
  const said = error instanceof Error && typeof error.cause === "string" ? error.cause : undefined;
  return said?.split("\n")[0]?.replace(/^Error: /, "") ?? messageOf(error).replace(/ Switch .*$/, "");
}

function explain(cause: unknown): never {
  throw new JoyneryError("unsupported", `The Wi-Fi adapter cannot be used. ${systemsWords(cause)}`, {
    cause,
  });
}
