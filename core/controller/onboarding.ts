import { Emitter } from "../base/emitter.ts";
import { hasCode } from "../base/errors.ts";
import { sleep, type Clock } from "../net/clock.ts";
import {
  readScan,
  readStatus,
  sendCredentials,
  type WifiScan,
  type WifiStatus,
} from "../services/onboarding/client.ts";
import { checkCredentials, type WifiCredentials } from "../services/onboarding/credentials.ts";
import { Onboarding, type WifiError, type WifiState } from "../services/onboarding/interface.ts";
import { sendWithoutReply } from "./config.ts";
import type { Connections } from "./connections.ts";

/** Most devices never signal the result, so it is polled. */
const POLL_MS = 500;
const DEFAULT_FOLLOW_MS = 45_000;
/** A device that has not begun to connect by then does not report its progress. */
const START_MS = 5_000;

const STATE_TEXTS: Record<WifiState, string> = {
  "not-configured": "Not set up",
  configured: "Has a network, but has not joined it yet",
  connecting: "Connecting",
  connected: "Connected",
  error: "Could not connect",
  retrying: "Could not connect, and is trying again",
};

const ERROR_TEXTS: Record<Exclude<WifiError, "none">, string> = {
  unreachable: "The network was not found. Check its name, and move the device closer.",
  "unsupported-protocol": "The device does not support this network's kind of security.",
  unauthorized: "The network refused the password.",
  other: "The device reported a problem.",
};

/** A status with its meaning in a person's words. */
export interface WifiReport extends WifiStatus {
  readonly stateText: string;
  readonly errorText?: string;
}

/** `left` is the usual end with real hardware: it drops the setup network in order to connect. */
export type JoinOutcome = "connected" | "failed" | "left" | "undecided";

export interface JoinResult {
  readonly outcome: JoinOutcome;
  /** The last that the device gave. */
  readonly status?: WifiReport;
}

/** Puts a device that is already reachable on a Wi-Fi network. */
export class Onboarder {
  readonly statusChanged = new Emitter<{ id: string; status: WifiReport }>();

  constructor(
    private readonly connections: Connections,
    private readonly clock: Clock,
  ) {}

  async scan(id: string): Promise<WifiScan> {
    return this.connections.useInterface(id, Onboarding, readScan);
  }

  async status(id: string): Promise<WifiReport> {
    return report(await this.connections.useInterface(id, Onboarding, readStatus));
  }

  /** Sends the network, tells the device to connect, and follows it until the outcome is known. */
  async join(id: string, credentials: WifiCredentials, followMs = DEFAULT_FOLLOW_MS): Promise<JoinResult> {
    checkCredentials(credentials);
    return this.connections.useInterface(id, Onboarding, async (onboarding) => {
      await sendCredentials(onboarding, credentials);
      const startedAt = this.clock.now();
      const patienceMs = ({ state }: WifiStatus): number =>
        state === "connecting" || state === "retrying" ? followMs : Math.min(followMs, START_MS);
      let status: WifiReport | undefined;
      try {
        do {
          await sleep(this.clock, POLL_MS);
          const previous = status;
          status = report(await readStatus(onboarding));
          if (status.state !== previous?.state) this.statusChanged.emit({ id, status });
          if (status.state === "connected") return { outcome: "connected", status };
          if (status.state === "error") return { outcome: "failed", status };
        } while (this.clock.now() - startedAt < patienceMs(status));
        return { outcome: status.state === "retrying" ? "failed" : "undecided", status };
      } catch (error) {
        if (hasCode(error, "disconnected", "timeout", "unreachable")) return { outcome: "left", status };
        throw error;
      }
    });
  }

  async offboard(id: string): Promise<void> {
    await this.connections.useInterface(id, Onboarding, (onboarding, connection) =>
      sendWithoutReply(onboarding, connection, () => onboarding.methods.Offboard()),
    );
  }
}

function report(status: WifiStatus): WifiReport {
  const { kind } = status.lastError;
  return {
    ...status,
    stateText: STATE_TEXTS[status.state],
    errorText: kind === "none" ? undefined : ERROR_TEXTS[kind],
  };
}
