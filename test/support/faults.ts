// Ways to break the test network, as firewalls and access points do. This process is the computer behind them.
import { BRIDGE, ip, type Lan } from "./lan.ts";

const hook = (name: string, rules: string) =>
  `chain ${name} { type filter hook ${name} priority 0; ${rules}; };`;
/** Between the bridge and its ports, so the computer still hears itself. */
const onTheWire = (lan: Lan, rule: string) =>
  lan.nft("bridge", ["input", "forward", "output"].map((name) => hook(name, rule)).join(""));

export const FAULTS = {
  closedFirewall: (lan: Lan) =>
    lan.nft("inet", hook("input", "ct state established accept; iifname != lo drop")),
  /** As someone leaves it who has opened the ports that AllJoyn is known for. */
  openPortsOnly: (lan: Lan) =>
    lan.nft("inet", hook("input", "udp dport { 5353, 9955, 9956 } accept; meta l4proto udp drop")),
  noWayOut: (lan: Lan) => lan.nft("inet", hook("output", "meta l4proto tcp drop")),
  noUdpOut: (lan: Lan) => lan.nft("inet", hook("output", "oifname != lo meta l4proto udp drop")),
  noWayIn: (lan: Lan) => lan.nft("inet", hook("input", "th dport 9955 drop")),
  noMulticast: (lan: Lan) =>
    onTheWire(lan, "ether type != arp ether daddr & 01:00:00:00:00:00 == 01:00:00:00:00:00 drop"),
  onlyBroadcast: (lan: Lan) =>
    onTheWire(lan, "ether daddr & ff:ff:00:00:00:00 { 01:00:00:00:00:00, 33:33:00:00:00:00 } drop"),
  isolation: (lan: Lan) => onTheWire(lan, "drop"),
  /** Some access points isolate their clients, and still repeat what is meant for all. */
  noUnicast: (lan: Lan) => onTheWire(lan, "ether daddr & 01:00:00:00:00:00 == 00:00:00:00:00:00 drop"),
};

/** A VPN client that claims the local network too. */
export function startVpn(sandbox) {
  ip("link add tun0 up type veth peer name vpn-server");
  sandbox.defer(() => ip("link delete tun0"));
  ip("link set vpn-server up");
  ip("address add 10.99.0.2/24 dev tun0");
  for (const half of ["10.77.0.0/25", "10.77.0.128/25"]) ip(`route add ${half} dev tun0`);
}

export const ownSubnet = (address: string) => {
  ip(`-4 address flush dev ${BRIDGE}`);
  ip(`address add ${address}/24 broadcast + dev ${BRIDGE}`);
};
