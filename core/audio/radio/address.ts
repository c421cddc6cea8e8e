import { unescape } from "node:querystring";
import { JoyneryError } from "../../base/errors.ts";
import { parseUrl } from "../../base/url.ts";

export const MAX_URL_LENGTH = 2_048;

export const isWebUrl = (url: URL): boolean => url.protocol === "http:" || url.protocol === "https:";

export function parseWebUrl(text: string): URL {
  const url = parseUrl(text.trim());
  if (!url || !isWebUrl(url)) {
    throw new JoyneryError("invalid-value", "Give an address that starts with http:// or https://.");
  }
  if (url.href.length > MAX_URL_LENGTH) {
    throw new JoyneryError("too-large", `An address can have ${MAX_URL_LENGTH} characters.`);
  }
  return url;
}

/** Leaves out the password and the query, which may be secret. */
export const titleOfUrl = (url: URL): string => unescape(url.pathname.split("/").at(-1) ?? "") || url.host;

/** For messages. Many stations' addresses end in no more than "stream". */
export function describeUrl(url: URL): string {
  return url.host + unescape(url.pathname).replace(/\/$/, "");
}

/** Where a redirect or a playlist's entry leads. It is never a local file, and a password stays with its server. */
export function followLink(from: URL, link: string, name: string): URL {
  const url = resolveLink(from, link);
  if (!url || !isWebUrl(url)) {
    throw new JoyneryError(
      "unsupported",
      `${name} leads to something that is no http:// or https:// address.`,
    );
  }
  const isUpgrade = url.host === from.host && url.protocol === "https:";
  if ((url.origin === from.origin || isUpgrade) && !url.username) {
    url.username = from.username;
    url.password = from.password;
  }
  return url;
}

function resolveLink(from: URL, link: string): URL | undefined {
  try {
    return new URL(link, from);
  } catch {
    return undefined;
  }
}
