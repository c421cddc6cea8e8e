import { isIP } from "node:net";
import { isAbsolute } from "node:path";
import * as z from "zod";
import { parseUrl } from "../base/url.ts";

/** It has no registered use, and lies beside AllJoyn's own ports. */
export const DEFAULT_PORT = 9960;

const ipAddress = z.string().refine((text) => isIP(text) !== 0, "Give an IP address");
const file = z.string().max(4096).refine(isAbsolute, "The path must be absolute");

export function isPublicUrl(text: string): boolean {
  const url = parseUrl(text);
  return url !== undefined && /^https?:$/.test(url.protocol) && !(url.username || url.search || url.hash);
}

/** How paired browsers reach Joynery. */
export interface RemoteSettings {
  /** The address to listen on. Unless given, every IPv4 address of the chosen interfaces. */
  readonly host?: string;
  readonly port?: number;
  /** PEM files. With them, only https is spoken. */
  readonly certificate?: { readonly certFile: string; readonly keyFile: string };
  /** The address that browsers use, if that is a proxy's or has a name that Joynery cannot know. */
  readonly url?: string;
  /** Reverse proxies on other computers, whose `X-Forwarded-*` headers are believed. */
  readonly proxies?: readonly string[];
}

export const remoteSettings: z.ZodType<RemoteSettings, RemoteSettings> = z.object({
  host: ipAddress.optional(),
  port: z.int().min(0).max(65_535).optional(),
  certificate: z.object({ certFile: file, keyFile: file }).optional(),
  url: z.string().max(2048).refine(isPublicUrl, "Give an address such as https://home.example").optional(),
  proxies: z.array(ipAddress).max(16).optional(),
});

export const settingsFile = z.object({ version: z.literal(1), isOn: z.boolean(), settings: remoteSettings });
export type StoredSettings = z.infer<typeof settingsFile>;
