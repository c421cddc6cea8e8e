import * as z from "zod";
import type { WifiAuth, WifiNetwork } from "../services/onboarding/credentials.ts";
import { cannotSwitch } from "./problems.ts";

/** Stands for every network's name, unless the program has the location permission. */
export const REDACTED = "<redacted>";

const Network = z.object({ _name: z.string().default(""), spairport_security_mode: z.string().default("") });
const Adapter = z.object({
  _name: z.string(),
  spairport_current_network_information: Network.optional(),
  spairport_airport_other_local_wireless_networks: z.array(Network).default([]),
  /** The list has this name while the adapter is on no network. */
  spairport_airport_local_wireless_networks: z.array(Network).default([]),
});
const Report = z.object({
  SPAirPortDataType: z.array(z.object({ spairport_airport_interfaces: z.array(Adapter).default([]) })),
});

/** `networksetup -listallhardwareports`: the device of the Wi-Fi port, under any name that it has had. */
export const parseWifiDevice = (text: string): string | undefined =>
  /^Hardware Port: (?:Wi.?Fi|WLAN|AirPort)\nDevice: (\w+)$/im.exec(text)?.[1];

/** `networksetup -listpreferredwirelessnetworks`: a heading, then each name after a tab. */
export const parsePreferred = (text: string): string[] =>
  text.split("\n").flatMap((line) => (line.startsWith("\t") ? line.slice(1) : []));

/** `system_profiler -json SPAirPortDataType`, whose keys and values are not translated. */
export function parseReport(json: string, device: string): { current?: string; networks: WifiNetwork[] } {
  const adapter = adaptersOf(json).find(({ _name }) => _name === device);
  const current = adapter?.spairport_current_network_information;
  const networks = [
    ...(current ? [current] : []),
    ...(adapter?.spairport_airport_other_local_wireless_networks ?? []),
    ...(adapter?.spairport_airport_local_wireless_networks ?? []),
  ];
  return {
    current: current?._name || undefined,
    networks: networks.map((each) => ({ ssid: each._name, auth: authOf(each.spairport_security_mode) })),
  };
}

function adaptersOf(json: string): z.infer<typeof Adapter>[] {
  try {
    return Report.parse(JSON.parse(json)).SPAirPortDataType.flatMap(
      (entry) => entry.spairport_airport_interfaces,
    );
  } catch {
    throw cannotSwitch("Joynery cannot read this system's list of networks.");
  }
}

function authOf(mode: string): WifiAuth {
  if (mode.endsWith("_none")) return "OPEN";
  if (mode.includes("_wep")) return "WEP";
  if (/wpa2_personal|wpa3_transition/.test(mode)) return "WPA2_AUTO";
  return mode.includes("wpa_personal") ? "WPA_AUTO" : "ANY";
}
