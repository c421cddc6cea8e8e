// A home network and a device's setup network, on the in-memory network.
import { sleep } from "../net/clock.ts";
import type { WifiCredentials, WifiNetwork } from "../services/onboarding/credentials.ts";
import type { ConnectionResult, Radio } from "../services/onboarding/radio.ts";
import { cannotSwitch, notFound } from "../wifi/problems.ts";
import type { Wifi, WifiConnection } from "../wifi/wifi.ts";
import type { MemoryHost } from "./memory-network.ts";
import type { World } from "./world.ts";

export const HOME = { ssid: 'Café "5 GHz"', auth: "WPA2_CCMP", password: "pass wörd 1" } as const;
export const SETUP = { ssid: "AJ_Plug", auth: "OPEN", password: "" } as const;

/** Hosts hear each other only within a subnet. */
function move(host: MemoryHost, ssid: string): void {
  host.address = host.address.replace(/^10\.\d+/, ssid === SETUP.ssid ? "10.1" : "10.0");
}

export class ComputerWifi implements Wifi {
  ssid: string = HOME.ssid;
  isPermitted = true;
  readonly profiles = new Set<string>();

  constructor(
    private readonly world: World,
    private readonly host: MemoryHost,
    private readonly radio: DeviceRadio,
  ) {}

  async current(): Promise<WifiConnection> {
    return { ssid: this.ssid, profile: this.ssid };
  }

  async scan(): Promise<WifiNetwork[]> {
    return [HOME, SETUP, { ssid: "Lamp_AJ", auth: "OPEN" }, { ssid: "MAJ_OR", auth: "OPEN" }];
  }

  async join({ ssid }: WifiCredentials, signal: AbortSignal): Promise<void> {
    if (!this.isPermitted) throw cannotSwitch("Not permitted.");
    this.profiles.add(ssid);
    await sleep(this.world.clock, 2_000, signal);
    if (ssid !== SETUP.ssid || this.radio.joined) throw notFound(ssid);
    this.switchTo(ssid);
  }

  async restore(connection: WifiConnection | undefined): Promise<void> {
    this.switchTo(connection?.ssid ?? "");
  }

  async removeTemporary(ssids: readonly string[]): Promise<void> {
    ssids.forEach((ssid) => this.profiles.delete(ssid));
  }

  switchTo(ssid: string): void {
    this.ssid = ssid;
    move(this.host, ssid);
  }
}

export class DeviceRadio implements Radio {
  joined: WifiCredentials | undefined;
  connectMs = 8_000;

  constructor(
    private readonly world: World,
    private readonly host: MemoryHost,
    readonly dropsSetupNetwork: boolean,
  ) {
    move(host, SETUP.ssid);
  }

  scan(): readonly WifiNetwork[] {
    return [HOME];
  }

  async connect(credentials: WifiCredentials, signal: AbortSignal): Promise<ConnectionResult> {
    const { clock } = this.world;
    const isAccepted = credentials.ssid === HOME.ssid && credentials.password === HOME.password;
    this.host.isPlugged = !this.dropsSetupNetwork;
    if (isAccepted) this.joined = credentials;
    await sleep(clock, this.connectMs, signal);
    this.host.isPlugged = true;
    if (!isAccepted) {
      return { error: credentials.ssid === HOME.ssid ? "unauthorized" : "unreachable", message: "" };
    }
    // A device that keeps its setup network stays on it long enough to signal.
    void sleep(clock, this.dropsSetupNetwork ? 0 : 2_000, signal).then(() => move(this.host, HOME.ssid));
    return { error: "none", message: "" };
  }

  currentNetwork(): string | undefined {
    return this.joined?.ssid;
  }

  openSetupNetwork(): void {
    this.joined = undefined;
  }
}
