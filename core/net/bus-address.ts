// Addresses as D-Bus and AllJoyn write them, such as `tcp:iface=*,port=9955`.
import { isIP } from "node:net";
import { JoyneryError } from "../base/errors.ts";
import type { IpTransport } from "../wire/session-options.ts";

export const STANDARD_PORT = 9955;

export interface IpAddress {
  readonly transport: IpTransport;
  /** Where a router listens. With neither this nor `addr`, it is every adapter. */
  readonly iface?: string;
  readonly addr?: string;
  readonly port: number;
}

export interface UnixAddress {
  readonly transport: "unix";
  readonly path: string;
  /** A name in Linux's abstract namespace, and not a file. */
  readonly isAbstract: boolean;
}

export interface PipeAddress {
  readonly transport: "npipe";
  readonly name?: string;
}

export interface SerialAddress {
  readonly transport: "slap";
  readonly dev: string;
  readonly baud: number;
  readonly databits: number;
  readonly parity: string;
  readonly stopbits: number;
}

export type BusAddress = IpAddress | UnixAddress | PipeAddress | SerialAddress;
export type TransportName = BusAddress["transport"];

export const isIpAddress = (address: BusAddress): address is IpAddress =>
  address.transport === "tcp" || address.transport === "udp";

/** Whether the transport reaches only programs on this computer. */
export const isLocalTransport = (transport: TransportName): boolean =>
  transport === "unix" || transport === "npipe";

const ANY = ["*", "0.0.0.0", "::"];
/** The reference also takes a semicolon. One that no option follows is left in its value, such as a path. */
const OPTION_SEPARATOR = /,|;(?=\s*(?:\w+\s*=|$))/;
const PARITIES = ["none", "even", "odd", "mark", "space"];

export function parseBusAddress(text: string): BusAddress {
  const fail = (reason: string): never => {
    throw new JoyneryError("invalid-value", `"${text}" is not a bus address: ${reason}.`);
  };
  const [, transport, list = ""] = /^\s*(\w+):(.*)$/s.exec(text) ?? fail("it starts with no transport");
  const options = new Map<string, string>();
  for (const option of list.split(OPTION_SEPARATOR).filter((each) => each.trim())) {
    const [, key = "", value = ""] = /^([^=]+)=(.*)$/s.exec(option) ?? fail(`"${option}" has no value`);
    options.set(key.trim(), value.trim());
  }
  // Older releases put the family into the key.
  const get = (...keys: string[]): string | undefined => keys.map((key) => options.get(key)).find(Boolean);
  const number = (keys: string[], fallback: number, least: number, most: number): number => {
    const value = get(...keys) ?? String(fallback);
    const fits = /^\d+$/.test(value) && +value >= least && +value <= most;
    return fits ? +value : fail(`its ${keys[0]} must be a number from ${least} to ${most}`);
  };

  switch (transport) {
    case "tcp":
    case "udp": {
      const port = number(["port", "r4port", "u4port"], STANDARD_PORT, 0, 0xffff);
      const iface = get("iface");
      const addr = get("addr", "r4addr", "u4addr", "host");
      if (iface) return iface === "*" ? { transport, port } : { transport, iface, port };
      if (!addr || ANY.includes(addr)) return { transport, port };
      return isIP(addr) ? { transport, addr, port } : fail(`"${addr}" is not an IP address`);
    }
    case "unix": {
      const path = get("path");
      const abstract = get("abstract");
      if (path && abstract) fail("it has both path and abstract");
      return { transport, path: path ?? abstract ?? fail("it needs path or abstract"), isAbstract: !path };
    }
    case "npipe":
      return { transport, name: get("name") };
    case "slap": {
      const parity = get("parity") ?? "none";
      if (get("type") !== "uart") fail("its type must be uart");
      return {
        transport,
        dev: get("dev") ?? fail("it needs dev"),
        baud: number(["baud"], 0, 1, 4_000_000),
        databits: number(["databits"], 8, 5, 8),
        parity: PARITIES.includes(parity) ? parity : fail(`its parity must be one of ${PARITIES.join(", ")}`),
        stopbits: number(["stopbits"], 1, 1, 2),
      };
    }
    default:
      return fail("the transports are tcp, udp, unix, npipe and slap");
  }
}

export function formatBusAddress(address: BusAddress): string {
  switch (address.transport) {
    case "tcp":
    case "udp": {
      const { transport, addr, iface = "*", port } = address;
      return `${transport}:${addr ? `addr=${addr}` : `iface=${iface}`},port=${port}`;
    }
    case "unix":
      return `unix:${address.isAbstract ? "abstract" : "path"}=${address.path}`;
    case "npipe":
      return address.name ? `npipe:name=${address.name}` : "npipe:";
    case "slap": {
      const { dev, baud, databits, parity, stopbits } = address;
      return `slap:type=uart,dev=${dev},baud=${baud},databits=${databits},parity=${parity},stopbits=${stopbits}`;
    }
  }
}
