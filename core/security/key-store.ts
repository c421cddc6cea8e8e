import { z } from "zod";
import { setBounded } from "../base/collections.ts";
import { JsonFile, type Keychain } from "../base/json-file.ts";
import type { Warn } from "../base/log.ts";
import { randomGuid } from "../wire/names.ts";
import { PASSCODE_MECHANISMS, type Mechanism } from "./mechanisms.ts";

const MAX_SECRETS = 4096;

export interface MasterSecret {
  readonly mechanism: Mechanism;
  readonly secret: Buffer;
}

/** Master secrets by the peer's GUID. With one, a peer is authenticated again without its passcode. */
export interface KeyStore {
  /** Identifies this store to peers. */
  readonly guid: string;
  get(peerGuid: string): MasterSecret | undefined;
  /** Undefined forgets the peer. */
  set(peerGuid: string, secret: MasterSecret | undefined): Promise<void>;
  clear(): Promise<void>;
}

export class MemoryKeyStore implements KeyStore {
  readonly #secrets = new Map<string, MasterSecret>();

  constructor(readonly guid = randomGuid()) {}

  get(peerGuid: string): MasterSecret | undefined {
    return this.#secrets.get(peerGuid);
  }

  async set(peerGuid: string, secret: MasterSecret | undefined): Promise<void> {
    if (secret) setBounded(this.#secrets, peerGuid, secret, MAX_SECRETS);
    else this.#secrets.delete(peerGuid);
  }

  async clear(): Promise<void> {
    this.#secrets.clear();
  }
}

const guid = z.string().regex(/^[0-9a-f]{32}$/);
const keyFile = z.object({
  version: z.literal(1),
  guid,
  secrets: z.array(z.object({ peer: guid, mechanism: z.enum(PASSCODE_MECHANISMS), secret: z.base64() })),
});
type KeyFile = z.infer<typeof keyFile>;

/** A key store on disk. The file is first written when there is a secret to keep. */
export async function openKeyStore(path: string, warn: Warn, keychain?: Keychain): Promise<KeyStore> {
  const file = new JsonFile({ path, schema: keyFile, warn, keychain });
  const stored = await file.read();
  const memory = new MemoryKeyStore(stored?.guid);
  for (const { peer, mechanism, secret } of stored?.secrets ?? []) {
    await memory.set(peer, { mechanism, secret: Buffer.from(secret, "base64") });
  }

  const save = (change: (secrets: KeyFile["secrets"]) => KeyFile["secrets"]): Promise<void> =>
    file.update((current) =>
      // Another process made the file first. Our secrets belong to our GUID, and would not work under its.
      current && current.guid !== memory.guid
        ? current
        : { version: 1, guid: memory.guid, secrets: change(current?.secrets ?? []).slice(-MAX_SECRETS) },
    );
  return {
    guid: memory.guid,
    get: (peer) => memory.get(peer),
    async set(peer, master) {
      await memory.set(peer, master);
      const added =
        master && master.mechanism !== "ECDHE_NULL"
          ? [{ peer, mechanism: master.mechanism, secret: master.secret.toString("base64") }]
          : [];
      await save((secrets) => [...secrets.filter((each) => each.peer !== peer), ...added]);
    },
    async clear() {
      await memory.clear();
      await save(() => []);
    },
  };
}
