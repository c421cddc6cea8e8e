import { isOnSubnet, type Adapter } from "./network.ts";
import { ipToNumber } from "../wire/ip-address.ts";

const toAddress = (number: number): string =>
  [24, 16, 8, 0].map((bits) => (number >>> bits) & 0xff).join(".");

const prefixLength = ({ netmask }: Adapter): number => Math.clz32(~ipToNumber(netmask));

export function subnetOf(adapter: Adapter): string {
  return `${toAddress(ipToNumber(adapter.address) & ipToNumber(adapter.netmask))}/${prefixLength(adapter)}`;
}

/** The other hosts of the subnet. Of a large one, only those that share the adapter's first three numbers. */
export function nearbyAddresses(adapter: Adapter): string[] {
  const size = 2 ** (32 - Math.max(prefixLength(adapter), 24));
  const first = ipToNumber(adapter.address) & -size;
  return Array.from({ length: size }, (_, index) => toAddress(first + index))
    .slice(1, -1)
    .filter((address) => address !== adapter.address && isOnSubnet(adapter, address));
}

const TUNNEL_NAME =
  /^(u?tun|tap|wg|ppp|ipsec|gpd|zt)\d*|vpn|wireguard|tailscale|nordlynx|zerotier|mullvad|proton/i;

/** Recognises a tunnel by its name, or by a subnet with no room for another host. */
export const isTunnel = (adapter: Adapter): boolean =>
  TUNNEL_NAME.test(adapter.name) || prefixLength(adapter) === 32;
