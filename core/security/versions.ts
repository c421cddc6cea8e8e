export const NEWEST_AUTH_VERSION = 4;

export interface Versions {
  readonly authVersion: number;
  /** Only authentication version 1 has a choice: 0 derives keys with HMAC, and 1 with AES-CCM. */
  readonly keyVersion: number;
}

export const versionWord = ({ authVersion, keyVersion }: Versions): number =>
  (authVersion << 16) | keyVersion;

/** Undefined for a word that no release sends. */
export function versionsIn(word: number): Versions | undefined {
  const authVersion = word >>> 16;
  const keyVersion = word & 0xffff;
  return authVersion >= 1 && keyVersion <= 1 ? { authVersion, keyVersion } : undefined;
}

/** A device that asks for key version 1 has no other, while every peer with 0 also has 1. */
export function commonVersions(ours: Versions, theirs: Versions): Versions {
  const authVersion = Math.min(ours.authVersion, theirs.authVersion);
  return { authVersion, keyVersion: authVersion === 1 ? Math.max(ours.keyVersion, theirs.keyVersion) : 0 };
}
