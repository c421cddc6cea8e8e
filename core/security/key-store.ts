import { setBounded } from "../base/collections.ts";
import type { Awaitable } from "../rpc/interface.ts";
import { randomGuid } from "../wire/names.ts";
import type { Mechanism } from "./mechanisms.ts";

export const MAX_SECRETS = 4096;

/** How a peer has proved itself. */
export interface PeerProof {
  readonly mechanism: Mechanism;
  /** Under SRP_LOGON, who logged on. */
  readonly user?: string;
  /** The fingerprint of the peer's certificate. */
  readonly certificate?: string;
  /** Unix milliseconds. From then on the peer must prove itself again. */
  readonly expiresAt?: number;
}

export interface MasterSecret extends PeerProof {
  readonly secret: Uint8Array;
}

/** Master secrets by the peer's GUID. With one, a peer is authenticated again without its passcode. */
export interface KeyStore {
  /** Identifies this store to peers: 32 lower-case hex digits, which last as long as the secrets do. */
  guid(): Awaitable<string>;
  get(peerGuid: string): Awaitable<MasterSecret | undefined>;
  /** Undefined forgets the peer. */
  set(peerGuid: string, secret: MasterSecret | undefined): Awaitable<void>;
  clear(): Awaitable<void>;
  /**
   * Runs one handshake at a time with the named peer. A peer keeps one secret for each store, so after two
   * handshakes that overlap, it and the store can each be left with a different one.
   * @internal
   */
  exclusively?<T>(peer: string, handshake: () => Promise<T>): Promise<T>;
}

export class MemoryKeyStore implements KeyStore {
  readonly #guid = randomGuid();
  readonly #secrets = new Map<string, MasterSecret>();

  guid(): string {
    return this.#guid;
  }

  /** @internal */
  has(peerGuid: string): boolean {
    return this.#secrets.has(peerGuid);
  }

  get(peerGuid: string): MasterSecret | undefined {
    return this.#secrets.get(peerGuid);
  }

  set(peerGuid: string, secret: MasterSecret | undefined): void {
    if (secret) setBounded(this.#secrets, peerGuid, secret, MAX_SECRETS);
    else this.#secrets.delete(peerGuid);
  }

  clear(): void {
    this.#secrets.clear();
  }
}
