import { cancelled, sleep, systemClock } from "../net/clock.ts";
import type { RouterOptions } from "../router/router.ts";
import type { WifiCredentials, WifiNetwork } from "../services/onboarding/credentials.ts";
import { notFound } from "../wifi/problems.ts";
import type { Wifi, WifiConnection } from "../wifi/wifi.ts";
import { newDevice } from "./devices.ts";
import { HostedDevice, type DeviceSpec } from "../device/hosted-device.ts";

const HOME: WifiConnection = { ssid: "Home", profile: "home" };
const SWITCH_MS = 700;

/** The demo's Wi-Fi. A boxed device can be heard while the computer is on its network, and once it is set up. */
export class SimulatedWifi implements Wifi {
  readonly #boxed: Map<string, DeviceSpec>;
  readonly #atHome: HostedDevice[] = [];
  #visit: { ssid: string; spec: DeviceSpec; device: HostedDevice } | undefined;

  constructor(private readonly options: RouterOptions) {
    const { clock = systemClock } = options;
    this.#boxed = new Map([
      ["AJ_Garden_Plug", newDevice(clock, "Garden Plug")],
      ["Heater-4F2A_AJ", { ...newDevice(clock, "Heater Plug"), passcode: "123456" }],
    ]);
  }

  async current(): Promise<WifiConnection> {
    return this.#visit ? { ssid: this.#visit.ssid, profile: "temporary" } : HOME;
  }

  async scan(): Promise<WifiNetwork[]> {
    const setupNetworks = [...this.#boxed.keys()].map((ssid): WifiNetwork => ({ ssid, auth: "OPEN" }));
    return [{ ssid: HOME.ssid, auth: "WPA2_CCMP" }, ...setupNetworks];
  }

  async join({ ssid }: WifiCredentials, signal: AbortSignal): Promise<void> {
    await sleep(this.options.clock ?? systemClock, SWITCH_MS, signal);
    if (signal.aborted) throw cancelled();
    const spec = this.#boxed.get(ssid);
    if (!spec) throw notFound(ssid);
    this.#visit = { ssid, spec, device: await HostedDevice.start(spec, this.options) };
  }

  async restore(): Promise<void> {
    const visit = this.#visit;
    this.#visit = undefined;
    if (!visit) return;
    if (!(await visit.spec.radio?.currentNetwork())) return visit.device.close();
    this.#boxed.delete(visit.ssid);
    this.#atHome.push(visit.device);
  }

  async removeTemporary(): Promise<void> {
    // It keeps no profiles.
  }

  async close(): Promise<void> {
    await this.restore();
    await Promise.all(this.#atHome.map((device) => device.close()));
  }
}
