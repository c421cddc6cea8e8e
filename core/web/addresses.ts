import { isIP } from "node:net";

export const LOCALHOST = "127.0.0.1";

/** A socket for both families gives an IPv4 address in the form of IPv6. */
export const plainAddress = (address = ""): string => address.replace(/^::ffff:(?=\d+\.)/i, "");

export const isLoopback = (address: string): boolean => address.startsWith("127.") || address === "::1";

export const asUrlHost = (address: string): string => (isIP(address) === 6 ? `[${address}]` : address);
