import { sleep, type Clock } from "../net/clock.ts";
import type { WifiCredentials, WifiNetwork } from "../services/onboarding/credentials.ts";
import type { ConnectionResult, Radio } from "../services/onboarding/radio.ts";

const CONNECT_MS = 1_500;
const OUT_OF_RANGE = "Garden Shed";

const NETWORKS: readonly WifiNetwork[] = [
  { ssid: "Home", auth: "WPA2_CCMP" },
  { ssid: "Home Guest", auth: "OPEN" },
  { ssid: "Café Lindström", auth: "WPA2_AUTO" },
  { ssid: OUT_OF_RANGE, auth: "WPA_TKIP" },
];

/** Joins any network, except that "Garden Shed" is out of range and a password starting "wrong" is refused. */
export class SimulatedRadio implements Radio {
  joined: WifiCredentials | undefined;

  constructor(private readonly clock: Clock) {}

  scan(): readonly WifiNetwork[] {
    return NETWORKS;
  }

  async connect(credentials: WifiCredentials, signal: AbortSignal): Promise<ConnectionResult> {
    this.joined = undefined;
    await sleep(this.clock, CONNECT_MS, signal);
    if (credentials.ssid === OUT_OF_RANGE) {
      return { error: "unreachable", message: "No answer from the access point" };
    }
    if (credentials.password.startsWith("wrong")) {
      return { error: "unauthorized", message: "Handshake failed" };
    }
    if (!signal.aborted) this.joined = credentials;
    return { error: "none", message: "" };
  }

  currentNetwork(): string | undefined {
    return this.joined?.ssid;
  }

  openSetupNetwork(): void {
    this.joined = undefined;
  }
}
