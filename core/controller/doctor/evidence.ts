// What an examination saw. It is plain data, for the page, the terminal and bug reports alike.

/** An error that the system gave for a socket. */
export interface SocketFailure {
  /** Opening a socket, joining a multicast group, or sending a packet. */
  readonly action: "open" | "join" | "send";
  /** Such as `EPERM`. */
  readonly code?: string;
  /** The code with its meaning. */
  readonly error: string;
}

export interface AdapterEvidence {
  readonly name: string;
  readonly address: string;
  /** Such as `192.168.1.0/24`. */
  readonly subnet: string;
  readonly isTunnel: boolean;
  /** The discovery ports on which our own multicast did not come back. A firewall sees it like any other. */
  readonly deafPorts: readonly number[];
  /** Other hosts whose packets arrived, of AllJoyn or of any other mDNS. */
  readonly hostsHeard: number;
  /** Other hosts in the system's ARP table, which no firewall hides. Undefined if that cannot be read. */
  readonly neighbours?: number;
  /** The adapter through which the system sends what is meant for this subnet, if it is another. */
  readonly divertedTo?: string;
  /** The first that hindered the search there. */
  readonly failure?: SocketFailure;
}

/** The ways in which routers are asked, in that order. */
export type Approach = "mdns" | "legacy-multicast" | "legacy-broadcast" | "direct";

export interface RouterEvidence {
  readonly address: string;
  /** Undefined if it is on the same wire, but on no subnet of ours. */
  readonly adapter?: string;
  readonly speaksMdns: boolean;
  readonly answered: readonly Approach[];
  /** Undefined unless it offers TCP, and was tried. */
  readonly connection?: {
    readonly port: number;
    readonly result: "open" | "refused" | "silent";
    /** What the system said of a silent one, unless the time ran out. */
    readonly error?: string;
  };
}

export interface Evidence {
  /** The adapters that are searched, except loopback. */
  readonly adapters: readonly AdapterEvidence[];
  /** The adapters that are connected, but not searched. */
  readonly leftOut: readonly { readonly name: string; readonly isTunnel: boolean }[];
  /** Discovery ports that another program holds for itself. */
  readonly takenPorts: readonly number[];
  readonly routers: readonly RouterEvidence[];
  /** Devices that asked for a router, and then did not connect to ours. */
  readonly stranded: readonly string[];
  /** The port on which our own router takes connections. */
  readonly ownPort: number;
  /** The hosts that are already asked by address. */
  readonly added: readonly string[];
  readonly devicesOnline: number;
}
