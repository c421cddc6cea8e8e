// The flags of `serve` that let paired browsers in.
import { isIP } from "node:net";
import { resolve } from "node:path";
import { InvalidArgumentError, type Command } from "commander";
import { isPublicUrl, type RemoteSettings } from "../../core/web/settings.ts";
import { collect, UsageError } from "../options.ts";

export interface WebFlags {
  host?: string | true;
  cert?: string;
  key?: string;
  url?: string;
  trustProxy?: string[];
}

function ipAddress(text: string): string {
  if (text === "localhost") return "127.0.0.1";
  if (isIP(text) !== 0) return text;
  throw new InvalidArgumentError("Give an IP address. A host name belongs in --url.");
}

function publicUrl(text: string): string {
  if (isPublicUrl(text)) return text;
  throw new InvalidArgumentError("Give an address such as https://home.example.");
}

export function addWebFlags(command: Command): Command {
  return command
    .option("--host [address]", "let paired browsers in, at this address or else at every one", ipAddress)
    .option("--cert <file>", "speak https to them, with this certificate")
    .option("--key <file>", "the certificate's private key")
    .option("--url <url>", "the address that they use, such as a reverse proxy's", publicUrl)
    .option(
      "--trust-proxy <address>",
      "believe a reverse proxy on another computer (repeatable)",
      (text, earlier?: string[]) => collect(ipAddress(text), earlier),
    );
}

export function remoteSettingsOf({ host, cert, key, url, trustProxy }: WebFlags): RemoteSettings | undefined {
  if (host === undefined) {
    if (cert ?? key ?? url ?? trustProxy) {
      throw new UsageError("--cert, --key, --url and --trust-proxy need --host.");
    }
    return undefined;
  }
  if ((cert === undefined) !== (key === undefined)) throw new UsageError("Give both --cert and --key.");
  return {
    host: host === true ? undefined : host,
    certificate: cert && key ? { certFile: resolve(cert), keyFile: resolve(key) } : undefined,
    url,
    proxies: trustProxy,
  };
}
