import { existsSync } from "node:fs";
import { mkdir, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { fileError } from "../base/errors.ts";
import { cancelled, sleep, type Clock } from "../net/clock.ts";
import {
  checkCredentials,
  type WifiCredentials,
  type WifiNetwork,
} from "../services/onboarding/credentials.ts";
import { parsePreferred, parseReport, parseWifiDevice, REDACTED } from "./macos-output.ts";
import { distinct, temporaryName } from "./networks.ts";
import { cannotSwitch, notFound, notJoined, networkRefused } from "./problems.ts";
import type { RunProgram, RunOptions } from "./run.ts";
import type { Wifi, WifiConnection } from "./wifi.ts";

const NETWORKSETUP = "/usr/sbin/networksetup";
const SYSTEM_PROFILER = "/usr/sbin/system_profiler";
const REJOIN_MS = 30_000;
const POLL_MS = 1_000;
const NOT_PERMITTED = /requires admin|AuthorizationCreate|not permitted/i;
const NEEDS_LOCATION = "macOS hides the names of networks from programs that may not use your location.";

/**
 * macOS, through `networksetup`. It has no profiles: joining adds the network to the preferred ones.
 * An empty file in `marksFolder` marks each that was not among them before, and only those are removed.
 */
export class MacWifi implements Wifi {
  constructor(
    private readonly run: RunProgram,
    private readonly clock: Clock,
    private readonly marksFolder: string,
  ) {}

  async hasAdapter(): Promise<boolean> {
    return parseWifiDevice(await this.#networksetup(["-listallhardwareports"])) !== undefined;
  }

  async current(): Promise<WifiConnection | undefined> {
    const ssid = await this.#currentName(await this.#device());
    if (ssid === REDACTED) throw cannotSwitch(NEEDS_LOCATION);
    return ssid === undefined ? undefined : { ssid, profile: ssid };
  }

  async scan(): Promise<WifiNetwork[]> {
    const { networks } = await this.#report(await this.#device());
    if (networks.some(({ ssid }) => ssid === REDACTED)) throw cannotSwitch(NEEDS_LOCATION);
    return distinct(networks);
  }

  async join(credentials: WifiCredentials, signal: AbortSignal): Promise<void> {
    checkCredentials(credentials);
    const { ssid, auth, password } = credentials;
    if (auth === "WPS") throw cannotSwitch("macOS cannot join a network by WPS.");
    const device = await this.#device();
    if (signal.aborted) throw cancelled();
    if (!(await this.#preferred(device)).includes(ssid)) await this.#mark(ssid);
    // "-" in place of a password has it read from standard input.
    const said = await this.#networksetup(["-setairportnetwork", device, ssid, ...(password ? ["-"] : [])], {
      input: password ? `${password}\n` : undefined,
      signal,
    });
    // It exits with 0 either way, and is silent only if it has joined.
    if (said.trim() === "") return;
    if (said.startsWith("Could not find network")) throw notFound(ssid, said);
    throw password ? networkRefused(ssid, said) : notJoined(ssid, said);
  }

  async restore(connection: WifiConnection | undefined): Promise<void> {
    const device = await this.#device();
    const now = await this.#currentName(device);
    if (now === connection?.ssid) return;
    if (connection) {
      const said = await this.#networksetup(["-setairportnetwork", device, connection.ssid]);
      if (said.trim() === "") return;
    } else if (now === undefined || !existsSync(this.#markOf(now))) return;

    // There is no command to leave, and the keychain may withhold a password. A restarted radio does both.
    if (now !== undefined) await this.removeTemporary([now]);
    await this.#networksetup(["-setairportpower", device, "off"]);
    await this.#networksetup(["-setairportpower", device, "on"]);
    if (!connection) return;
    const deadline = this.clock.now() + REJOIN_MS;
    while ((await this.#currentName(device)) !== connection.ssid) {
      if (this.clock.now() >= deadline) throw notJoined(connection.ssid);
      await sleep(this.clock, POLL_MS);
    }
  }

  async removeTemporary(ssids: readonly string[]): Promise<void> {
    for (const ssid of ssids) {
      if (!existsSync(this.#markOf(ssid))) continue;
      const device = await this.#device();
      if ((await this.#preferred(device)).includes(ssid)) {
        await this.#networksetup(["-removepreferredwirelessnetwork", device, ssid]);
      }
      await rm(this.#markOf(ssid), { force: true });
    }
  }

  #markOf(ssid: string): string {
    return join(this.marksFolder, temporaryName(ssid));
  }

  async #mark(ssid: string): Promise<void> {
    try {
      await mkdir(this.marksFolder, { recursive: true, mode: 0o700 });
      await writeFile(this.#markOf(ssid), "");
    } catch (error) {
      throw fileError("write", this.marksFolder, error);
    }
  }

  async #device(): Promise<string> {
    const device = parseWifiDevice(await this.#networksetup(["-listallhardwareports"]));
    if (!device) throw cannotSwitch("macOS reports no Wi-Fi adapter.");
    return device;
  }

  /** Since macOS 15 the quick way always answers that there is none. */
  async #currentName(device: string): Promise<string | undefined> {
    const said = await this.#networksetup(["-getairportnetwork", device]);
    return /^Current \S+ Network: (.+)$/m.exec(said)?.[1] ?? (await this.#report(device)).current;
  }

  async #preferred(device: string): Promise<string[]> {
    return parsePreferred(await this.#networksetup(["-listpreferredwirelessnetworks", device]));
  }

  async #report(device: string): Promise<ReturnType<typeof parseReport>> {
    const { stdout } = await this.run(SYSTEM_PROFILER, ["-json", "SPAirPortDataType"]);
    return parseReport(stdout.toString(), device);
  }

  async #networksetup(args: string[], options?: RunOptions): Promise<string> {
    const { status, stdout, stderr } = await this.run(NETWORKSETUP, args, options);
    const said = stdout.toString();
    const complaints = `${said.match(/^\*\* Error.*/gm)?.join("\n") ?? ""}${stderr.toString()}`;
    if (NOT_PERMITTED.test(complaints)) throw cannotSwitch("This user may not switch networks.", complaints);
    if (status !== 0) throw cannotSwitch("macOS refused a Wi-Fi request.", said + stderr.toString());
    return said;
  }
}
