// Where a request comes from, and whether it is meant for this server.
import type { IncomingMessage } from "node:http";
import { isIP } from "node:net";
import { hostname } from "node:os";
import { TLSSocket } from "node:tls";
import { parseUrl } from "../base/url.ts";
import { isSameSecret } from "../security/derive.ts";
import { isLoopback, LOCALHOST, plainAddress } from "./addresses.ts";
import type { Certificate } from "./certificate.ts";
import type { RemoteSettings } from "./settings.ts";

const PROXY_HEADERS = ["forwarded", "x-forwarded-for", "x-forwarded-host", "x-forwarded-proto"];
/** What home routers and mDNS add to a computer's name. Nobody else can register a name under these. */
const HOME_DOMAINS = ["", ".local", ".lan", ".home", ".home.arpa", ".internal", ".localdomain"];

/** The address that one `serve` has printed. */
export interface LocalAddress {
  readonly port: number;
  readonly token: string;
}

/** The way in for paired browsers, while it is open. */
export interface RemoteAddress {
  readonly port: number;
  readonly settings: RemoteSettings;
  readonly certificate: Certificate | undefined;
}

export interface Visit {
  /** As the client sees it, but without a proxy's own path. */
  readonly url: URL;
  /** The client's, also behind a trusted proxy. */
  readonly address: string;
  /** It comes straight from this computer, to a port and host name of `serve`'s own address. */
  readonly isLocal: boolean;
  /** Set if it also has that address's token. */
  readonly ownerOf: LocalAddress | undefined;
  /** It has come to the way in for paired browsers. */
  readonly isRemote: boolean;
  /** All the way from the browser to this computer, or to a trusted proxy. */
  readonly isEncrypted: boolean;
  /** It is not encrypted, although this server has a certificate. */
  readonly needsHttps: boolean;
}

/** Undefined if it is not for this server. Host stops DNS rebinding, and Origin stops other sites. */
export function readVisit(
  request: IncomingMessage,
  locals: readonly LocalAddress[],
  remote: RemoteAddress | undefined,
): Visit | undefined {
  const { headers, socket } = request;
  const peer = plainAddress(socket.remoteAddress);
  const isForwarded = PROXY_HEADERS.some((name) => name in headers);
  const isProxy = isForwarded && (isLoopback(peer) || (remote?.settings.proxies?.includes(peer) ?? false));
  // A proxy adds to what the client has sent, so only the last value is its own.
  const forwarded = (name: string): string | undefined =>
    isProxy ? headers[`x-forwarded-${name}`]?.toString().split(",").at(-1)?.trim() : undefined;

  const isTls = socket instanceof TLSSocket;
  const isEncrypted = isProxy ? forwarded("proto") === "https" : isTls;
  const host = forwarded("host") ?? headers.host ?? "";
  const base = parseUrl(`${isEncrypted ? "https" : "http"}://${host}`);
  const url = base && request.url?.startsWith("/") ? parseUrl(base.origin + request.url) : undefined;
  if (!url) return undefined;

  const onThisPort = locals.filter(({ port }) => port === socket.localPort);
  const hasLocalHost = [LOCALHOST, "localhost"].some((name) => host === `${name}:${socket.localPort}`);
  const isLocal = onThisPort.length > 0 && isLoopback(peer) && hasLocalHost && !isForwarded && !isTls;
  const token = url.searchParams.get("token") ?? "";
  const ownerOf = isLocal ? onThisPort.find((each) => isSameSecret(token, each.token)) : undefined;
  const isRemote = remote !== undefined && remote.port === socket.localPort;
  const publicUrl = isRemote && !ownerOf ? parseUrl(remote.settings.url ?? "") : undefined;

  const isOurHost = isLocal || (isRemote && (isProxy || isOurName(url.hostname, remote)));
  const isOurOrigin = [undefined, url.origin, publicUrl?.origin].includes(headers.origin);
  if (!isOurHost || !isOurOrigin) return undefined;

  const needsHttps = isRemote && remote.certificate !== undefined && !isTls && !isProxy;
  return { url, address: forwarded("for") ?? peer, isLocal, ownerOf, isRemote, isEncrypted, needsHttps };
}

function isOurName(name: string, { settings, certificate }: RemoteAddress): boolean {
  const [computer = ""] = hostname().toLowerCase().split(".");
  return (
    isIP(name.replace(/^\[|\]$/g, "")) !== 0 ||
    name === "localhost" ||
    HOME_DOMAINS.some((domain) => name === computer + domain) ||
    name === parseUrl(settings.url ?? "")?.hostname ||
    certificate?.x509.checkHost(name) !== undefined
  );
}
