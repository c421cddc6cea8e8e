import { STANDARD_PORT, type BusAddress, type TransportName } from "../net/bus-address.ts";
import type { Credentials } from "../net/network.ts";
import type { DiscoverySettings } from "../discovery/settings.ts";
import type { Header } from "../wire/message.ts";
import type { IpTransport } from "../wire/session-options.ts";

/** How a router notices that an application has vanished. It may ask for other times, within the bounds. */
export interface IdleLimits {
  /** The silence after which it is pinged. */
  readonly idleMs: number;
  readonly minIdleMs: number;
  readonly maxIdleMs: number;
  /** How long it then has to answer. */
  readonly probeMs: number;
  readonly maxProbeMs: number;
}

const REMOTE_IDLE = {
  idleMs: 20_000,
  minIdleMs: 3_000,
  maxIdleMs: 30_000,
  probeMs: 3_000,
  maxProbeMs: 30_000,
};
/** The system tells when an application on this computer has gone, so it is pinged only if it asks to be. */
const LOCAL_IDLE = { ...REMOTE_IDLE, idleMs: Infinity };

export interface RouterLimits {
  readonly authTimeoutMs: number;
  /** How long a router that connected has to start a session. */
  readonly sessionSetupTimeoutMs: number;
  /** These two count for each of TCP and UDP. */
  readonly maxIncompleteConnections: number;
  readonly maxCompletedConnections: number;
  /** Applications that attach over the network, such as thin clients. */
  readonly maxRemoteClients: Readonly<Record<IpTransport, number>>;
  readonly idle: Readonly<Record<TransportName, IdleLimits>>;
}

/** What is in use of the limits. */
export type Load = Readonly<Record<IpTransport, { readonly connections: number; readonly clients: number }>>;

/** One end of a message's way through the router. */
export interface Party {
  readonly kind: "router" | "leaf" | "link";
  /** Known for applications on this computer. */
  readonly credentials?: Credentials;
  /** Whether it has this unique or well-known name. For a link, that is the application behind it. */
  hasName(name: string): boolean;
}

export interface Policy {
  mayConnect(credentials: Credentials): boolean;
  mayOwn(name: string, credentials: Credentials | undefined): boolean;
  mayPass(message: Header, from: Party, to: Party): boolean;
}

/** What a configuration file decides. All of it can change while the router runs. */
export interface RouterSettings {
  readonly listen: readonly BusAddress[];
  /** Of the adapters that `listen` covers, only those with these names are used. */
  readonly adapters?: readonly string[];
  /** Takes any port when the one that is asked for is in use. Advertisements carry it. */
  readonly takesAnyPort: boolean;
  readonly limits: RouterLimits;
  readonly discovery: DiscoverySettings;
  /** Thin clients search for this. With none they are not invited. */
  readonly advertisementPrefix: string;
  /** Thin clients choose the router with the lowest. */
  priority(load: Load): number;
  readonly policy?: Policy;
  /** Reads the configuration again when an application asks. False if the old one still holds. */
  readonly reload?: () => Promise<boolean>;
}

/** The settings of a router that is part of an application, and has no file. */
export const EMBEDDED_SETTINGS: RouterSettings = {
  listen: [
    { transport: "tcp", port: STANDARD_PORT },
    { transport: "udp", port: STANDARD_PORT },
  ],
  takesAnyPort: true,
  limits: {
    authTimeoutMs: 20_000,
    sessionSetupTimeoutMs: 30_000,
    maxIncompleteConnections: 256,
    maxCompletedConnections: 2048,
    maxRemoteClients: { tcp: 48, udp: 48 },
    idle: { tcp: REMOTE_IDLE, udp: REMOTE_IDLE, slap: REMOTE_IDLE, unix: LOCAL_IDLE, npipe: LOCAL_IDLE },
  },
  discovery: { mdns: true, legacy: true, ipv4: true, ipv6: true, broadcast: true },
  advertisementPrefix: "org.alljoyn.BusNode.",
  // An ordinary desktop's.
  priority: () => 41_874,
};

/** The settings of a router that must open no socket. */
export const SILENT: RouterSettings = { ...EMBEDDED_SETTINGS, listen: [] };
