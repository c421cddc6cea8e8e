import * as z from "zod";
import { fromBase64, toBase64 } from "../base/base64.ts";
import { messageOf } from "../base/errors.ts";
import { withLockIfPossible } from "../base/file-lock.ts";
import { JsonFile, type Keychain } from "../base/json-file.ts";
import type { Warn } from "../base/log.ts";
import { randomGuid } from "../wire/names.ts";
import { digest } from "./derive.ts";
import { MAX_SECRETS, type KeyStore, type MasterSecret } from "./key-store.ts";
import { MECHANISMS } from "./mechanisms.ts";

/** A thin device takes seconds for a handshake, and several processes may be waiting. */
const HANDSHAKE_LOCK_TIMEOUT_MS = 30_000;

const guid = z.string().regex(/^[0-9a-f]{32}$/);
export const storedFingerprint = z.string().regex(/^[0-9A-F]{2}(:[0-9A-F]{2}){31}$/);
/** @internal */
export const storedKey = z.object({
  peer: guid,
  mechanism: z.enum(MECHANISMS),
  secret: z.base64(),
  user: z.base64().optional(),
  certificate: storedFingerprint.optional(),
  expiresAt: z.number().optional(),
});
/** @internal */
export const keyFile = z.object({ version: z.literal(1), guid, secrets: z.array(storedKey) });
type Entry = z.infer<typeof storedKey>;
type KeyFile = z.infer<typeof keyFile>;

export interface FileKeyStoreOptions {
  /** Hears that the file could not be written, or was set aside. Node's own warnings unless given. */
  warn?: Warn;
  keychain?: Keychain;
}

/** An owner-only file that processes can share: each sees what the others store and forget. */
export class FileKeyStore implements KeyStore {
  readonly #file: JsonFile<KeyFile>;
  readonly #warn: Warn;
  /** As last read or written. It also stands in for a file that cannot be written. */
  #content: KeyFile | undefined;

  /** The file is made at the first handshake. */
  static async open(path: string, options: FileKeyStoreOptions = {}): Promise<FileKeyStore> {
    const store = new FileKeyStore(path, options);
    store.#content = await store.#file.read();
    return store;
  }

  private constructor(
    private readonly path: string,
    { warn = (text) => process.emitWarning(text), keychain }: FileKeyStoreOptions,
  ) {
    this.#file = new JsonFile({ path, schema: keyFile, warn, keychain });
    this.#warn = warn;
  }

  async guid(): Promise<string> {
    // Written before a peer hears it, so that two processes that start together end up with the same.
    const content = (await this.#refresh()) ?? (await this.#change((secrets) => secrets));
    return content.guid;
  }

  /** @internal Answers from what was last read. */
  has(peerGuid: string): boolean {
    return this.#content?.secrets.some(({ peer }) => peer === peerGuid) ?? false;
  }

  async get(peerGuid: string): Promise<MasterSecret | undefined> {
    const found = (await this.#refresh())?.secrets.find(({ peer }) => peer === peerGuid);
    return found && fromStoredKey(found);
  }

  async set(peer: string, master: MasterSecret | undefined): Promise<void> {
    const added = master ? [toStoredKey(peer, master)] : [];
    await this.#change((secrets) => [...secrets.filter((each) => each.peer !== peer), ...added]);
  }

  async clear(): Promise<void> {
    await this.#change(() => []);
  }

  /**
   * Unlike `set`, this fails if the secrets are still in the file.
   * @internal
   */
  async erase(peers: readonly string[]): Promise<void> {
    await this.#refresh();
    if (!peers.some((peer) => this.has(peer))) return;
    this.#content = await this.#file.update((stored) =>
      this.#changed(stored, (secrets) => secrets.filter(({ peer }) => !peers.includes(peer))),
    );
  }

  /** @internal */
  exclusively<T>(peer: string, handshake: () => Promise<T>): Promise<T> {
    const lockPath = `${this.path}.${digest("sha256", peer).toString("hex", 0, 8)}`;
    return withLockIfPossible(lockPath, HANDSHAKE_LOCK_TIMEOUT_MS, handshake);
  }

  async #refresh(): Promise<KeyFile | undefined> {
    try {
      this.#content = (await this.#file.read()) ?? this.#content;
    } catch (error) {
      this.#warn(messageOf(error));
    }
    return this.#content;
  }

  async #change(change: (secrets: Entry[]) => Entry[]): Promise<KeyFile> {
    const written = await this.#file.updateOrWarn((stored) => this.#changed(stored, change));
    this.#content = written ?? this.#changed(this.#content, change);
    return this.#content;
  }

  #changed(content: KeyFile | undefined, change: (secrets: Entry[]) => Entry[]): KeyFile {
    const guid = content?.guid ?? this.#content?.guid ?? randomGuid();
    return { version: 1, guid, secrets: change(content?.secrets ?? []).slice(-MAX_SECRETS) };
  }
}

/** @internal */
export function fromStoredKey({ mechanism, secret, user, certificate, expiresAt }: Entry): MasterSecret {
  return { mechanism, secret: Buffer.from(secret, "base64"), user: fromBase64(user), certificate, expiresAt };
}

/** @internal */
export function toStoredKey(
  peer: string,
  { mechanism, secret, user, certificate, expiresAt }: MasterSecret,
): Entry {
  return {
    peer,
    mechanism,
    secret: Buffer.from(secret).toString("base64"),
    user: toBase64(user),
    certificate,
    expiresAt,
  };
}
