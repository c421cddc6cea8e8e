import { Emitter } from "../base/emitter.ts";
import { hasCode, JoyneryError, NO_ANSWER } from "../base/errors.ts";
import type { Session } from "../bus/session.ts";
import { sleep, type Clock } from "../net/clock.ts";
import { pathOf } from "../services/about/announcements.ts";
import {
  openOnboarding,
  readScan,
  readStatus,
  sendCredentials,
  toLastError,
  type OnboardingClient,
  type WifiScan,
  type WifiStatus,
} from "../services/onboarding/client.ts";
import { checkCredentials, type WifiCredentials } from "../services/onboarding/credentials.ts";
import { Onboarding, type WifiError, type WifiState } from "../services/onboarding/interface.ts";
import { withConsequence } from "./settings/lost-device.ts";
import { confirmDelivery, sendWithoutReply } from "./settings/send-without-reply.ts";
import type { DeviceConnection, Connections } from "./connections.ts";
import type { DeviceList } from "./devices/device-list.ts";
import { deviceName } from "./device.ts";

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
  /** If not, a password that is sent to it can be overheard. */
  readonly isEncrypted: boolean;
}

/** `left` is the usual end with real hardware: it drops the setup network in order to connect. */
export type JoinOutcome = "connected" | "failed" | "left" | "undecided";

/** How far a device was seen to get. */
export interface JoinEnd {
  readonly outcome: JoinOutcome;
  /** The last that the device gave. */
  readonly status?: WifiReport;
}

export interface JoinResult extends JoinEnd {
  /** What is known of the outcome, in a person's words. */
  readonly message: string;
}

export interface JoinRequest extends WifiCredentials {
  /** Without it, no password goes to a device that does not encrypt. */
  readonly allowUnencrypted?: boolean;
}

/** Puts a device that is already reachable on a Wi-Fi network. */
export class Onboarder {
  readonly statusChanged = new Emitter<{ id: string; status: WifiReport }>();
  readonly #clients = new WeakMap<Session, OnboardingClient>();

  constructor(
    private readonly devices: DeviceList,
    private readonly connections: Connections,
    private readonly clock: Clock,
  ) {}

  async scan(id: string): Promise<WifiScan> {
    return this.#use(id, ({ proxy }) => readScan(proxy));
  }

  async status(id: string): Promise<WifiReport> {
    return this.#use(id, async (client) => report(client, await readStatus(client.proxy)));
  }

  /** Sends the network, tells the device to connect, and follows it until the outcome is known. */
  async join(id: string, request: JoinRequest, followMs = DEFAULT_FOLLOW_MS): Promise<JoinResult> {
    checkCredentials(request);
    const name = deviceName(this.devices.get(id));
    let consequence = `The network ${request.ssid} was not sent.`;
    try {
      const result = await this.#use(id, (client, connection) => {
        consequence = `The network ${request.ssid} may or may not have arrived.`;
        return this.#follow(id, client, followMs, () => send(client, connection, request).then(() => true));
      });
      return { ...result, message: describeJoin(name, request.ssid, result) };
    } catch (error) {
      throw withConsequence(error, consequence);
    }
  }

  /** Like `join`, from the device's setup network: a device that says it will drop that is not followed. */
  async handOver(id: string, request: JoinRequest): Promise<JoinEnd> {
    checkCredentials(request);
    return this.#use(id, (client, connection) =>
      this.#follow(id, client, DEFAULT_FOLLOW_MS, async () => {
        const { dropsSetupNetwork } = await send(client, connection, request);
        // `Connect` has no reply, and must have arrived before this computer leaves.
        if (dropsSetupNetwork) await confirmDelivery(connection);
        return !dropsSetupNetwork;
      }),
    );
  }

  async offboard(id: string): Promise<void> {
    await sendWithoutReply<OnboardingClient["proxy"]>({
      use: (work) => this.#use(id, ({ proxy }, connection) => work(proxy, connection)),
      send: (proxy) => proxy.methods.Offboard(),
      whenUnsent: "The device keeps its network.",
    });
  }

  /** `start` resolves to whether the device can be followed. */
  async #follow(
    id: string,
    client: OnboardingClient,
    followMs: number,
    start: () => Promise<boolean>,
  ): Promise<JoinEnd> {
    let signalled: WifiStatus | undefined;
    const stopListening = client.proxy.on("ConnectionResult", ({ result }) => {
      const lastError = toLastError(result);
      signalled = { state: lastError.kind === "none" ? "connected" : "error", lastError };
    });
    try {
      if (!(await start())) return { outcome: "left" };
      return await this.#poll(id, followMs, async () =>
        report(client, signalled ?? (await readStatus(client.proxy))),
      );
    } finally {
      stopListening();
    }
  }

  async #poll(id: string, followMs: number, read: () => Promise<WifiReport>): Promise<JoinEnd> {
    const startedAt = this.clock.now();
    const patienceMs = ({ state }: WifiStatus): number =>
      state === "connecting" || state === "retrying" ? followMs : Math.min(followMs, START_MS);
    let status: WifiReport | undefined;
    try {
      do {
        await sleep(this.clock, POLL_MS);
        const previous = status;
        status = await read();
        if (status.state !== previous?.state) this.statusChanged.emit({ id, status });
        if (status.state === "connected") return { outcome: "connected", status };
        if (status.state === "error") return { outcome: "failed", status };
      } while (this.clock.now() - startedAt < patienceMs(status));
      return { outcome: status.state === "retrying" ? "failed" : "undecided", status };
    } catch (error) {
      if (hasCode(error, ...NO_ANSWER)) return { outcome: "left", status };
      throw error;
    }
  }

  async #use<T>(
    id: string,
    work: (client: OnboardingClient, connection: DeviceConnection) => Promise<T>,
  ): Promise<T> {
    const device = this.devices.get(id);
    const path = pathOf(device.announcement, Onboarding.name);
    if (!path) {
      throw new JoyneryError("unsupported", `${deviceName(device)} does not have ${Onboarding.name}.`);
    }
    return this.connections.use(id, async (connection) => {
      const { session } = connection;
      const client = this.#clients.get(session) ?? (await openOnboarding(session, path));
      this.#clients.set(session, client);
      if (isEncrypted(client)) await this.connections.authenticate(connection);
      return work(client, connection);
    });
  }
}

const isEncrypted = ({ proxy }: OnboardingClient): boolean => proxy.declaration.secure;

function send(
  client: OnboardingClient,
  { device }: DeviceConnection,
  request: JoinRequest,
): Promise<{ dropsSetupNetwork: boolean }> {
  if (isEncrypted(client) || request.password === "" || request.allowUnencrypted) {
    return sendCredentials(client, request);
  }
  throw new JoyneryError(
    "invalid-value",
    `${deviceName(device)} does not encrypt, so others nearby could read the password. It was not sent.`,
  );
}

function describeJoin(name: string, ssid: string, { outcome, status }: JoinEnd): string {
  switch (outcome) {
    case "connected":
      return `${name} is connected to ${ssid}.`;
    case "failed":
      return `${name} could not join ${ssid}. ${status?.errorText ?? "It gives no reason."}`;
    case "left":
      return `${name} was told to join ${ssid}, and has stopped answering here, so whether it joined is not known. Look for it on that network.`;
    case "undecided":
      return `${name} was told to join ${ssid}, and has not said how that went.`;
  }
}

function report(client: OnboardingClient, status: WifiStatus): WifiReport {
  const { kind } = status.lastError;
  // Devices keep their last error after it has stopped mattering.
  const isPast = ["not-configured", "connecting", "connected"].includes(status.state);
  return {
    ...status,
    stateText: STATE_TEXTS[status.state],
    errorText: kind === "none" || isPast ? undefined : ERROR_TEXTS[kind],
    isEncrypted: isEncrypted(client),
  };
}
