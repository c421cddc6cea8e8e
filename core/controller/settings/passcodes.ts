import { hasCode, JoyneryError } from "../../base/errors.ts";
import { ignoreFailure } from "../../base/log.ts";
import { sleep, type Clock } from "../../net/clock.ts";
import { Config } from "../../services/config/interface.ts";
import type { Connections } from "../connections.ts";
import type { DeviceList } from "../devices/device-list.ts";
import { deviceName, type Device } from "../device.ts";
import { requirePasscode, type Authentication, type RememberOption } from "../trust/authentication.ts";
import type { Trust } from "../trust/trust.ts";
import { withConsequence } from "./lost-device.ts";

/** Some devices restart to take a new passcode. */
const CONFIRM_PAUSES_MS = [0, 3_000, 7_000];

/** Changes a passcode so that, whatever happens to the reply, one that works is known afterwards. */
export class PasscodeChanger {
  constructor(
    private readonly devices: DeviceList,
    private readonly connections: Connections,
    private readonly authentication: Authentication,
    private readonly trust: Trust,
    private readonly clock: Clock,
  ) {}

  async change(id: string, passcode: string, options: RememberOption): Promise<void> {
    requirePasscode(passcode);
    const device = this.devices.get(id);
    const remember = options.remember ?? this.trust.stateOf(device).isRemembered;
    let isSent = false;
    try {
      await this.connections.useInterface(id, Config, (config, connection) =>
        this.authentication.whileChangingPasscode(device, async () => {
          await this.trust.setUnconfirmed(device, { passcode, remember });
          isSent = true;
          await config.methods.SetPasscode({ daemonRealm: "", newPasscode: Buffer.from(passcode) });
          await this.authentication.forgetKeys(connection);
          await this.trust.notePasscode(device, passcode, remember);
        }),
      );
    } catch (error) {
      if (!isSent) throw withConsequence(error, "The passcode was not changed.");
      if (hasCode(error, "file-error")) {
        const message = `${deviceName(device)} has the new passcode, but the old one is still remembered.`;
        throw new JoyneryError("file-error", `${message} ${error.message}`);
      }
      if (!hasCode(error, "remote-error")) return this.#findOutcome(device, passcode, error);
      // A device can report a failure after it has stored the passcode, so even a refusal is checked.
      const isTaken = await this.authentication.confirmPasscode(device).catch(() => false);
      if (!isTaken) throw error;
    }
  }

  /** For a change that got no reply. It resolves only if the new passcode works. */
  async #findOutcome(device: Device, passcode: string, cause: unknown): Promise<void> {
    const name = deviceName(device);
    for (const pauseMs of CONFIRM_PAUSES_MS) {
      await sleep(this.clock, pauseMs);
      await ignoreFailure(this.authentication.confirmPasscode(device));
      if (this.trust.unconfirmedOf(device)) continue;
      if (this.trust.passcodeOf(device) === passcode) return;
      await this.connections
        .useInterface(device.id, Config, (config) => config.get("Version"))
        .catch((error: unknown) => {
          throw withConsequence(error, `${name} did not take the new passcode.`);
        });
      const message = `${name} did not take the new passcode, and the old one still works. Try again.`;
      throw new JoyneryError("refused", message, { cause });
    }
    throw new JoyneryError(
      "timeout",
      `${name} stopped answering, and may have either passcode. Keep both: when it is back, try the new one first.`,
      { cause },
    );
  }
}
