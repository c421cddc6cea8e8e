import { hasCode } from "../../base/errors.ts";
import type { WifiCredentials } from "../../services/onboarding/credentials.ts";
import type { Wifi, WifiConnection } from "../../wifi/wifi.ts";
import type { WifiRestorePoint } from "./wifi-restore-point.ts";

/** This computer's way to a setup network and back. Each move resolves to false if the person must make it. */
export class WifiSwitch {
  #isOnSetupNetwork = false;

  static async plan(
    wifi: Wifi | undefined,
    setup: WifiCredentials,
    restorePoint: WifiRestorePoint,
  ): Promise<WifiSwitch> {
    try {
      return new WifiSwitch(wifi, await wifi?.current(), setup, restorePoint);
    } catch (error) {
      if (hasCode(error, "unsupported")) return new WifiSwitch(undefined, undefined, setup, restorePoint);
      throw error;
    }
  }

  private constructor(
    private wifi: Wifi | undefined,
    private readonly start: WifiConnection | undefined,
    readonly setup: WifiCredentials,
    private readonly restorePoint: WifiRestorePoint,
  ) {
    // The person joined it, so only they know where to go from there.
    if (this.beganOnSetup) this.wifi = undefined;
  }

  get beganOnSetup(): boolean {
    return this.start?.ssid === this.setup.ssid;
  }

  get origin(): WifiConnection | undefined {
    return this.beganOnSetup ? undefined : this.start;
  }

  get canSwitch(): boolean {
    return this.wifi !== undefined;
  }

  get isOnSetupNetwork(): boolean {
    return this.#isOnSetupNetwork;
  }

  async joinSetupNetwork(signal: AbortSignal): Promise<boolean> {
    const { wifi } = this;
    if (!wifi) return false;
    await this.restorePoint.write(this.origin, this.setup.ssid);
    this.#isOnSetupNetwork = true;
    try {
      await wifi.join(this.setup, signal);
      return true;
    } catch (error) {
      if (!hasCode(error, "unsupported")) throw error;
      await wifi.removeTemporary([this.setup.ssid]).catch(() => {});
      await this.restorePoint.discard();
      this.#isOnSetupNetwork = false;
      this.wifi = undefined;
      return false;
    }
  }

  /** If it fails, the restore point stays for the next start. */
  async goBack(): Promise<boolean> {
    const { wifi } = this;
    if (!wifi) return false;
    if (!this.#isOnSetupNetwork) return true;
    try {
      // A network often refuses the first attempt, just after the computer has left another.
      await wifi.restore(this.origin).catch(() => wifi.restore(this.origin));
    } finally {
      await wifi.removeTemporary([this.setup.ssid]);
    }
    await this.restorePoint.discard();
    this.#isOnSetupNetwork = false;
    return true;
  }
}
