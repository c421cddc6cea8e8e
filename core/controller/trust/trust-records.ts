import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import { fromBase64, toBase64 } from "../../base/base64.ts";
import { without } from "../../base/collections.ts";
import { JsonFile } from "../../base/json-file.ts";
import type { Warn } from "../../base/log.ts";
import { storedFingerprint } from "../../security/file-key-store.ts";
import { MECHANISMS } from "../../security/mechanisms.ts";
import { storedId, type DeviceProof } from "../device.ts";

const storedProof = z.object({
  mechanism: z.enum(MECHANISMS),
  user: z.base64().optional(),
  certificate: storedFingerprint.optional(),
});
export const trustFile = z.object({
  version: z.literal(1),
  provenDevices: z.array(storedId),
  factoryPasscodes: z.array(storedId).default([]),
  keys: z.record(storedId, z.array(storedId)).default({}),
  proofs: z.record(storedId, storedProof).default({}),
});
type TrustFile = z.infer<typeof trustFile>;

/** A device takes a new GUID at each factory reset, and twins have one each. */
const MAX_KEYS_PER_DEVICE = 64;
const EMPTY: TrustFile = { version: 1, provenDevices: [], factoryPasscodes: [], keys: {}, proofs: {} };

export interface TrustRecord {
  /** It has proved a passcode or a certificate at some time. */
  readonly isProven: boolean;
  /** The passcode that it proved last is the factory one. */
  readonly isFactory: boolean;
  /** Where its keys are in the key store. */
  readonly keys: readonly string[];
  /** How it was last authenticated. The certificate there is the one that is trusted. */
  readonly proof: DeviceProof | undefined;
}

/** What each device has proved, by stored id. Nothing here is secret. */
export class TrustRecords {
  #content = EMPTY;
  /** Changes that have not reached the file. They hold all the same, and go with the device's next one. */
  readonly #unstored = new Map<string, Partial<TrustRecord>>();
  #file: JsonFile<TrustFile> | undefined;

  /** Without this they are not stored. */
  async keepIn(dataDir: string, warn: Warn): Promise<void> {
    this.#file = new JsonFile({ path: join(dataDir, "trust.json"), schema: trustFile, warn });
    await this.refresh();
  }

  /** Takes in what devices have proved to other processes. A file that has gone takes no proof away. */
  async refresh(): Promise<void> {
    this.#content = (await this.#file?.read()) ?? this.#content;
  }

  get(id: string): TrustRecord {
    const unstored = this.#unstored.get(id);
    return recordIn(unstored ? changed(this.#content, id, unstored) : this.#content, id);
  }

  /** `keys` are added to those that it has, and an empty list removes them all. */
  async set(id: string, given: Partial<TrustRecord>): Promise<void> {
    const change = { ...this.#unstored.get(id), ...given };
    const content = changed(this.#content, id, change);
    if (!this.#unstored.has(id) && isDeepStrictEqual(recordIn(content, id), this.get(id))) return;
    this.#unstored.set(id, change);
    if (this.#file) this.#content = await this.#file.update((stored) => changed(stored ?? EMPTY, id, change));
    else this.#content = content;
    if (this.#unstored.get(id) === change) this.#unstored.delete(id);
  }
}

function recordIn({ provenDevices, factoryPasscodes, keys, proofs }: TrustFile, id: string): TrustRecord {
  const proof = proofs[id];
  return {
    isProven: provenDevices.includes(id),
    isFactory: factoryPasscodes.includes(id),
    keys: keys[id] ?? [],
    proof: proof && recoded(proof, fromBase64),
  };
}

function changed(content: TrustFile, id: string, change: Partial<TrustRecord>): TrustFile {
  const before = recordIn(content, id);
  const record = { ...before, ...change };
  const listed = (ids: string[], isIn: boolean) => [
    ...ids.filter((each) => each !== id),
    ...(isIn ? [id] : []),
  ];
  const slots = [...new Set([...before.keys, ...record.keys])].slice(-MAX_KEYS_PER_DEVICE);
  const keys = record.keys.length > 0 ? { ...content.keys, [id]: slots } : without(content.keys, id);
  return {
    version: 1,
    provenDevices: listed(content.provenDevices, record.isProven),
    factoryPasscodes: listed(content.factoryPasscodes, record.isFactory),
    keys,
    proofs: record.proof
      ? { ...content.proofs, [id]: recoded(record.proof, toBase64) }
      : without(content.proofs, id),
  };
}

function recoded({ mechanism, user, certificate }: DeviceProof, recode: typeof toBase64) {
  return { mechanism, user: recode(user), certificate };
}
