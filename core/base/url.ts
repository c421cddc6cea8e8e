/** `URL.canParse` is newer than the Node in Electron 25. */
export function parseUrl(text: string): URL | undefined {
  try {
    return new URL(text);
  } catch {
    return undefined;
  }
}

/** Its host as a socket takes it, which is without the brackets of an IPv6 address. */
export const socketHostOf = (url: URL): string => url.hostname.replace(/^\[|\]$/g, "");
