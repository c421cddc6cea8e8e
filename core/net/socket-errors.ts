// What the system's errors on sockets mean.
import { getSystemErrorMap } from "node:util";
import { messageOf, systemCode } from "../base/errors.ts";
import type { Warn } from "../base/log.ts";

/** A firewall, a route or a sandbox forbids it. */
const FORBIDDEN = ["EPERM", "EACCES"];
const EXHAUSTED = ["EMFILE", "ENFILE"];

/** Whether this computer stopped a packet or a connection, so that nothing is known about the other host. */
export const isLocalFailure = (error: unknown): boolean =>
  [...FORBIDDEN, ...EXHAUSTED].includes(systemCode(error) ?? "");

/**
 * Whether a failed send to a group was forbidden. macOS denies the local network with the error that for a single
 * host only means that it is absent.
 */
export const isMulticastForbidden = (error: unknown): boolean =>
  isLocalFailure(error) || systemCode(error) === "EHOSTUNREACH";

/** Windows reports a port that another program holds for itself as a lack of permission. */
export const isPortTaken = (error: unknown): boolean =>
  systemCode(error) === "EADDRINUSE" || (process.platform === "win32" && systemCode(error) === "EACCES");

/** Such as `EPERM, operation not permitted`. */
export function describeSocketError(error: unknown): string {
  const code = systemCode(error);
  const known = [...getSystemErrorMap().values()].find(([name]) => name === code);
  return known ? known.join(", ") : messageOf(error);
}

/** Warns of connections that this computer refused. They are tried again and again, so once for each error. */
export function refusalWarner(warn: Warn): (address: string, error: unknown) => void {
  const told = new Set<string>();
  return (address, error) => {
    const reason = describeSocketError(error);
    if (told.has(reason)) return;
    told.add(reason);
    warn(`This computer refused to connect to ${address} (${reason}).`);
  };
}
