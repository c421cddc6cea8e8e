import { once } from "node:events";
import { setTimeout as delay } from "node:timers/promises";
import { expect } from "vitest";
import { systemClock } from "../../core/net/clock.ts";
import type { WifiCredentials } from "../../core/services/onboarding/credentials.ts";
import type { ConnectionResult, Radio } from "../../core/services/onboarding/radio.ts";
import { newDevice } from "../../core/simulator/devices.ts";
import { Air, type AirNetwork, type NetworkPlan } from "./air.ts";
import { test as base, startersOn } from "./fixtures.ts";
import { hasLan } from "./lan.ts";
import type { Sandbox } from "./processes.ts";
import { hasNetworkManagerMock, startComputer } from "./wifi-computer.ts";

export const hasWifiWorld = hasLan && hasNetworkManagerMock();

export const HOME = { ssid: "Home", auth: "WPA2_CCMP", password: "correct horse" } as const;
export const SETUP = { ssid: "AJ_Plug", auth: "OPEN", password: "" } as const;
/** The profile that the person made. */
const HOME_PROFILE = { name: "My home", ssid: HOME.ssid, autoconnect: true };

/** Time for the answer to `Connect` to leave, and then for the attempt. */
const ANSWER_MS = 100;
const ATTEMPT_MS = 500;

const RESULTS: Record<string, ConnectionResult> = {
  joined: { error: "none", message: "" },
  absent: { error: "unreachable", message: "No answer from the access point" },
  refused: { error: "unauthorized", message: "Handshake failed" },
};

/** One radio: it offers its setup network, or is on another, never both. */
class MovingRadio implements Radio {
  joined: WifiCredentials | undefined;
  readonly dropsSetupNetwork = true;
  /** Its attempts never end. */
  stalls = false;
  readonly station;

  constructor(
    private readonly world: WifiWorld,
    private readonly setup: AirNetwork,
    adapter: string,
  ) {
    this.station = world.air.addStation(adapter);
    this.station.moveTo(setup);
  }

  scan() {
    return this.world.air.visible.filter(({ ssid }) => ssid !== "" && ssid !== this.setup.ssid);
  }

  async connect(credentials: WifiCredentials, signal: AbortSignal) {
    await delay(ANSWER_MS, undefined, { signal });
    this.#moveTo(undefined);
    await (this.stalls ? once(signal, "abort") : delay(ATTEMPT_MS, undefined, { signal }));
    signal.throwIfAborted();
    const { result, network } = this.world.air.admit(credentials.ssid, credentials.password);
    this.joined = network && credentials;
    this.#moveTo(network ?? this.setup);
    return RESULTS[result];
  }

  currentNetwork() {
    return this.joined?.ssid;
  }

  openSetupNetwork() {
    this.joined = undefined;
    if (!this.setup.isUp) this.#moveTo(this.setup);
  }

  #moveTo(network: AirNetwork | undefined) {
    this.station.moveTo(network);
    this.setup.isUp = network === this.setup;
    void this.world.computer.notice(this.setup);
  }
}

let devices = 0;

/** A computer on its home network, and room for more networks and for devices fresh from the box. */
export class WifiWorld {
  static async start(sandbox: Sandbox) {
    const air = await Air.start(sandbox);
    const world = new WifiWorld(sandbox, air, await startComputer(sandbox, air));
    await world.addNetwork(HOME);
    await world.computer.nmcli(
      ...["connection", "add", "type", "wifi", "con-name", HOME_PROFILE.name, "ssid", HOME.ssid],
      ...["wifi-sec.key-mgmt", "wpa-psk", "wifi-sec.psk", HOME.password],
    );
    await world.computer.nmcli("connection", "up", HOME_PROFILE.name);
    return world;
  }

  private constructor(
    private readonly sandbox: Sandbox,
    readonly air: Air,
    readonly computer: Awaited<ReturnType<typeof startComputer>>,
  ) {}

  async addNetwork(plan: NetworkPlan) {
    const network = this.air.add(plan);
    await this.computer.notice(network);
    return network;
  }

  /** The computer is on its own network, and has only the person's profile. */
  async expectComputerAtHome() {
    await this.computer.settled();
    const { ssid, profiles } = this.computer;
    expect({ ssid, profiles }).toEqual({ ssid: HOME.ssid, profiles: [HOME_PROFILE] });
  }

  /** It runs in this process, on an adapter of its own. */
  async addDevice(setup: NetworkPlan = SETUP, spec = newDevice(systemClock)) {
    const adapter = `radio${++devices}`;
    const radio = new MovingRadio(this, await this.addNetwork(setup), adapter);
    const device = await startersOn(adapter, this.sandbox).device({ ...spec, radio });
    return { device, radio };
  }
}

export const test = base.extend<{ world: WifiWorld }>({
  world: async ({ sandbox }, use) => use(await WifiWorld.start(sandbox)),
});
