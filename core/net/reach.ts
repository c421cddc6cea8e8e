// Where an address that somebody else gave may lead.
import { BlockList, isIP } from "node:net";

export const REACHES = ["network", "network-and-loopback"] as const;

/** Loopback is for a caller that is on this computer itself. */
export type Reach = (typeof REACHES)[number];

/** A list finds the IPv4-mapped form of an IPv4 address too. */
function listOf(...subnets: string[]): BlockList {
  const list = new BlockList();
  for (const subnet of subnets) {
    const [address = "", prefix] = subnet.split("/");
    list.addSubnet(address, Number(prefix), isIP(address) === 6 ? "ipv6" : "ipv4");
  }
  return list;
}

const LOOPBACK = "a loopback address";

/** The first that fits counts. */
const SPECIAL: [kind: string, list: BlockList][] = [
  [LOOPBACK, listOf("127.0.0.0/8", "::1/128")],
  ["a link-local address", listOf("169.254.0.0/16", "fe80::/10")],
  // Connecting to one of these reaches this computer. The IPv6 range has the obsolete IPv4-compatible forms too.
  ["an unspecified address", listOf("0.0.0.0/8", "::/96")],
  ["a multicast address", listOf("224.0.0.0/4", "255.255.255.255/32", "ff00::/8")],
];

/** What kind of address it is, such as "a loopback address", if that is out of reach. */
export function whyOutOfReach(address: string, reach: Reach): string | undefined {
  const [bare = ""] = address.replace(/^\[(.*)\]$/, "$1").split("%");
  const family = isIP(bare);
  if (family === 0) return "no IP address";
  const [kind] = SPECIAL.find(([, list]) => list.check(bare, family === 6 ? "ipv6" : "ipv4")) ?? [];
  return kind === LOOPBACK && reach === "network-and-loopback" ? undefined : kind;
}

/** For an IP address as a socket or `URL.hostname` gives it. A name is never within reach: look it up first. */
export const isWithinReach = (address: string, reach: Reach): boolean =>
  whyOutOfReach(address, reach) === undefined;
