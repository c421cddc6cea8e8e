import { randomBytes } from "node:crypto";
import { isIP } from "node:net";
import { JoyneryError, messageOf } from "../../base/errors.ts";
import { formatBusAddress, isIpAddress, parseBusAddress, type BusAddress } from "../../net/bus-address.ts";
import type { Entry } from "./entry.ts";

/** Chosen once, so that a reload keeps the socket. */
const TEMPORARY_NAME = `alljoyn-${randomBytes(8).toString("hex")}`;
/** A semicolon before a transport starts another address. */
const ADDRESS_SEPARATOR = /;\s*(?=\w+:)/;

/** An address that cannot be used is skipped, unless no other is left. */
export function readListen(entries: readonly Entry[]): BusAddress[] {
  const addresses = new Map<string, BusAddress>();
  const skipped: [Entry, problem: string][] = [];
  const listed = entries.flatMap((entry) =>
    entry.requiredText.split(ADDRESS_SEPARATOR).map((text) => ({ entry, text })),
  );
  for (const { entry, text } of listed) {
    try {
      const address = parseListenAddress(text);
      const key = formatBusAddress(address);
      if (addresses.has(key)) skipped.push([entry, `${key} is listed already.`]);
      addresses.set(key, address);
    } catch (error) {
      skipped.push([entry, messageOf(error)]);
    }
  }
  for (const [entry, problem] of skipped) {
    if (addresses.size === 0) entry.fail(problem);
    entry.warn(`${problem} It is skipped.`);
  }
  return [...addresses.values()];
}

/** Release 14.02 named the adapters apart from the addresses, in a list such as `eth0,wlan0`. */
export function onAdapters(addresses: readonly BusAddress[], list = ""): readonly BusAddress[] {
  const names = list.split(/[\s,]+/).filter(Boolean);
  if (names.length === 0 || names.includes("*")) return addresses;
  return addresses.flatMap((address): BusAddress[] =>
    isIpAddress(address) && !address.iface && !address.addr
      ? names.map((name) => ({ ...address, [isIP(name) ? "addr" : "iface"]: name }))
      : [address],
  );
}

function parseListenAddress(text: string): BusAddress {
  const key = process.platform === "linux" ? "abstract" : "path";
  const address = parseBusAddress(text.replace(/^unix:tmpdir=([^,;]+)/, `unix:${key}=$1/${TEMPORARY_NAME}`));
  if (!existsHere(address)) throw new JoyneryError("unsupported", `This system cannot listen on ${text}.`);
  return address;
}

function existsHere(address: BusAddress): boolean {
  const { platform } = process;
  if (address.transport === "npipe") return platform === "win32";
  if (address.transport === "unix") return address.isAbstract ? platform === "linux" : platform !== "win32";
  return true;
}
