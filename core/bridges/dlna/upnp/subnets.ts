// Which adapters are served, who may call through them, and where events may go.
import { isIPv4 } from "node:net";
import { parseUrl } from "../../../base/url.ts";
import { isLoopbackOnly } from "../../../net/adapter-watcher.ts";
import { broadcastAddress, isOnSubnet, type Adapter } from "../../../net/network.ts";
import { isWithinReach } from "../../../net/reach.ts";
import { isTunnel } from "../../../net/subnet.ts";

const MAX_CALLBACKS = 4;
const MAX_CALLBACK_LENGTH = 1024;

/** A caller, and the adapter whose address it reached. */
export interface Peer {
  readonly address: string;
  readonly adapter: Adapter;
}

/** `names` are the adapters that the person chose, if any. */
export function isServed(adapter: Adapter, names: readonly string[]): boolean {
  if (adapter.loopback) return isLoopbackOnly(names);
  // A link-local caller could be sent no event, and none of its music could be fetched.
  if (!isWithinReach(adapter.address, "network")) return false;
  // A VPN's subnet may be shared with strangers.
  return names.length > 0 || !isTunnel(adapter);
}

/** Whether the address is that of one host in the adapter's subnet. */
export function isNeighbour(adapter: Adapter, address: string): boolean {
  if (!isIPv4(address) || !isOnSubnet(adapter, address)) return false;
  // A wrong netmask can take in anything.
  if (!isWithinReach(address, adapter.loopback ? "network-and-loopback" : "network")) return false;
  return address === adapter.address || address !== broadcastAddress(adapter);
}

/**
 * The URLs of a CALLBACK header that events may be sent to. A controller with several adapters lists one for each, so
 * the others are only left out. A name is never looked up, because it could stand for any address.
 */
export function readCallbacks(header: string, peer: Peer, ownAddresses: readonly string[]): URL[] {
  const isCallerHere = peer.adapter.loopback || ownAddresses.includes(peer.address);
  const isAllowed = ({ protocol, username, password, hostname, href }: URL): boolean =>
    protocol === "http:" &&
    username + password === "" &&
    href.length <= MAX_CALLBACK_LENGTH &&
    isNeighbour(peer.adapter, hostname) &&
    // Otherwise another host could have us call this computer from behind its firewall.
    (isCallerHere || !ownAddresses.includes(hostname));
  return header
    .split(/[<>\s]+/)
    .flatMap((text) => parseUrl(text) ?? [])
    .filter(isAllowed)
    .slice(0, MAX_CALLBACKS);
}
