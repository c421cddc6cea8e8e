import type { WifiNetwork } from "../../core/api/types.ts";

/** A network as the person has entered it so far. */
export interface NetworkEntry {
  readonly chosen?: WifiNetwork | "other";
  readonly typed: WifiNetwork;
  readonly password: string;
}

export const NO_NETWORK: NetworkEntry = { typed: { ssid: "", auth: "WPA2_AUTO" }, password: "" };

export const isSameNetwork = (a: WifiNetwork, b: WifiNetwork): boolean =>
  a.ssid === b.ssid && a.auth === b.auth;

export function isOtherNetwork(a: NetworkEntry, b: NetworkEntry): boolean {
  const first = credentialsOf(a);
  const second = credentialsOf(b);
  return !first || !second || !isSameNetwork(first, second);
}

/** A choice that this list lacks, such as one made for another device, counts as typed. */
export function among(entry: NetworkEntry, networks: readonly WifiNetwork[]): NetworkEntry {
  const { chosen } = entry;
  if (chosen === "other" || !chosen) return entry;
  return networks.some((each) => isSameNetwork(each, chosen))
    ? entry
    : { ...entry, chosen: "other", typed: chosen };
}

export function credentialsOf({
  chosen,
  typed,
  password,
}: NetworkEntry): (WifiNetwork & { password: string }) | undefined {
  const network = chosen === "other" ? typed : chosen;
  return network && { ...network, password: network.auth === "OPEN" ? "" : password };
}
