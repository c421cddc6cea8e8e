// How commands find the app or `serve` that runs on their data folder.
import { closeSync, fstatSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { HostDescription } from "../../app/app-host.ts";
import { systemCode } from "../../base/errors.ts";

/** Rises when a client and a server of different releases could misunderstand each other. They then work apart. */
export const API_VERSION = 1;

/**
 * The content of the address file, which only its owner can read. The secrets matter on Windows, where another user
 * can open a named pipe, or take over its name after a crash.
 */
export interface SocketAddress {
  readonly version: number;
  readonly path: string;
  /** The client's first line. */
  readonly clientSecret: string;
  readonly serverSecret: string;
}

/** The server's first line. */
export interface Greeting {
  readonly serverSecret: string;
  /** Undefined while the app is still asking which network to use. */
  readonly host?: HostDescription;
}

export const socketFolderOf = (dataDir: string): string => join(dataDir, "socket");
export const addressFileOf = (dataDir: string): string => join(socketFolderOf(dataDir), "address.json");

/** Undefined unless this user's own Joynery, of this version of the API, has left one. It may have crashed since. */
export function readAddress(dataDir: string): SocketAddress | undefined {
  const { isOwn, address } = readAddressFile(dataDir);
  const isWhole = [address?.path, address?.clientSecret, address?.serverSecret].every(
    (part) => typeof part === "string",
  );
  return isOwn && isWhole && address?.version === API_VERSION ? (address as SocketAddress) : undefined;
}

/** Explains an address that `readAddress` passes over. One that is missing counts as ours. */
export function whoseAddress(dataDir: string): "ours" | "other-user" | "other-version" {
  const { isOwn, address } = readAddressFile(dataDir);
  if (!isOwn) return "other-user";
  return address && address.version !== API_VERSION ? "other-version" : "ours";
}

function readAddressFile(dataDir: string): { isOwn: boolean; address?: Partial<SocketAddress> | null } {
  let file: number | undefined;
  try {
    file = openSync(addressFileOf(dataDir), "r");
    const isOwn = !process.getuid || fstatSync(file).uid === process.getuid();
    return { isOwn, address: JSON.parse(readFileSync(file, "utf8")) as Partial<SocketAddress> | null };
  } catch (error) {
    return { isOwn: systemCode(error) !== "EACCES" };
  } finally {
    if (file !== undefined) closeSync(file);
  }
}
