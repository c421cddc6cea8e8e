// What an address means for the password, while it is typed. The controller decides whether it is valid.

export function hostOf(address: string): string | undefined {
  try {
    // Chrome 114 finds no host after a scheme that it does not know.
    return new URL(address.trim().replace(/^(\w+:\/\/)?/, "http://")).hostname;
  } catch {
    return undefined;
  }
}

export const usesTls = (address: string): boolean => /^\s*(mqtts|wss):/i.test(address);

export function crossesNetworkUnencrypted(address: string): boolean {
  const host = hostOf(address);
  return host !== undefined && !usesTls(address) && !/^(localhost|127(\.\d+){3}|\[::1])$/.test(host);
}
