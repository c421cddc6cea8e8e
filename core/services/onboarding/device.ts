import { nameOf } from "../../base/collections.ts";
import { messageOf } from "../../base/errors.ts";
import { ignoreFailure } from "../../base/log.ts";
import { clamp } from "../../base/numbers.ts";
import type { Bus } from "../../bus/bus.ts";
import { serviceError, stored, VERSION_1 } from "../common.ts";
import { checkCredentials, decodePassword, WifiAuth, type WifiCredentials } from "./credentials.ts";
import { ConfigureReply, Onboarding, ONBOARDING_PATH, WifiError, WifiState } from "./interface.ts";
import type { WifiSetup } from "./wifi-setup.ts";

const MAX_AGE_MINUTES = 0xffff;

export function serveOnboarding(bus: Bus, setup: WifiSetup): void {
  const { radio } = setup;
  const lastError = (): [number, string] => [WifiError[setup.lastResult.error], setup.lastResult.message];

  async function connect(caller: { destination: string; sessionId: number }): Promise<void> {
    const hasResult = await setup.connect();
    if (hasResult && bus.security.mechanismOf(caller.destination)) {
      object.emit("ConnectionResult", { result: lastError() }, caller);
    }
  }

  const object = bus.export(
    ONBOARDING_PATH,
    Onboarding,
    {
      methods: {
        async ConfigureWiFi({ SSID, passphrase, authType }) {
          await stored(setup.configure(parseCredentials(SSID, passphrase, authType)));
          return {
            status: ConfigureReply[radio.dropsSetupNetwork ? "dropsSetupNetwork" : "keepsSetupNetwork"],
          };
        },
        Connect: (_, { sender, sessionId }) =>
          void ignoreFailure(connect({ destination: sender, sessionId })),
        Offboard: () => stored(setup.offboard()),
        async GetScanInfo() {
          const networks = await setup.scan();
          return {
            age: clamp(Math.floor(radio.scanAgeMinutes ?? 0), 0, MAX_AGE_MINUTES),
            scanList: networks.map(({ ssid, auth }): [string, number] => [ssid, WifiAuth[auth]]),
          };
        },
      },
      properties: {
        ...VERSION_1,
        State: { get: () => WifiState[setup.state] },
        LastError: { get: lastError },
      },
    },
    { announced: true },
  );
}

function parseCredentials(ssid: string, passphrase: string, authType: number): WifiCredentials {
  const auth = nameOf(WifiAuth, authType);
  if (!auth) throw serviceError("OutOfRange", "There is no such authentication type");
  try {
    const credentials = { ssid, auth, password: decodePassword(auth, passphrase) };
    checkCredentials(credentials);
    return credentials;
  } catch (error) {
    throw serviceError("InvalidValue", messageOf(error));
  }
}
