import { defineInterface } from "../../rpc/interface.ts";
import { VERSION } from "../common.ts";

export const ONBOARDING_PATH = "/Onboarding";

export const Onboarding = defineInterface("org.alljoyn.Onboarding", {
  secure: true,
  methods: {
    ConfigureWiFi: { in: { SSID: "s", passphrase: "s", authType: "n" }, out: { status: "n" } },
    Connect: { noReply: true },
    Offboard: { noReply: true },
    GetScanInfo: { out: { age: "q", scanList: "a(sn)" } },
  },
  signals: { ConnectionResult: { args: { result: "(ns)" } } },
  properties: {
    ...VERSION,
    State: { type: "n", access: "read" },
    LastError: { type: "(ns)", access: "read" },
  },
});

export const WifiState = {
  "not-configured": 0,
  configured: 1,
  connecting: 2,
  connected: 3,
  error: 4,
  retrying: 5,
} as const;
export type WifiState = keyof typeof WifiState;

export const WifiError = {
  none: 0,
  unreachable: 1,
  "unsupported-protocol": 2,
  unauthorized: 3,
  other: 4,
} as const;
export type WifiError = keyof typeof WifiError;

/** The answer to `ConfigureWiFi`: whether the device's own network stays up while it connects. */
export const ConfigureReply = { dropsSetupNetwork: 1, keepsSetupNetwork: 2 } as const;
