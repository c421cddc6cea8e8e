import { join } from "node:path";
import * as z from "zod";
import { JsonFile, type Keychain } from "../../base/json-file.ts";
import type { Warn } from "../../base/log.ts";
import { loadIdentity, type Identity } from "../../security/certificates.ts";
import type { CertificateMechanism } from "../../security/mechanisms.ts";

const identityFor = (mechanism: CertificateMechanism) =>
  z
    .object({ privateKey: z.string(), certificate: z.string() })
    .refine((identity) => isUsable(identity, mechanism))
    .optional();
export const identityFile = z.object({
  version: z.literal(1),
  ECDHE_ECDSA: identityFor("ECDHE_ECDSA"),
  RSA_KEYX: identityFor("RSA_KEYX"),
});

function isUsable(identity: Identity, mechanism: CertificateMechanism): boolean {
  try {
    loadIdentity(identity, mechanism);
    return true;
  } catch {
    return false;
  }
}

/** The keys and certificates that this computer shows to devices. Each is made when it is first needed. */
export class OwnIdentities {
  readonly #loaded: Partial<Record<CertificateMechanism, Promise<Identity>>> = {};
  #file: JsonFile<z.infer<typeof identityFile>> | undefined;

  /** Without this they are not stored. */
  keepIn(dataDir: string, warn: Warn, keychain?: Keychain): void {
    const path = join(dataDir, keychain ? "identity.encrypted" : "identity.json");
    this.#file = new JsonFile({ path, schema: identityFile, warn, keychain });
  }

  get(mechanism: CertificateMechanism): Promise<Identity> {
    const loading =
      this.#loaded[mechanism] ??
      this.#load(mechanism).catch((error: unknown) => {
        this.#loaded[mechanism] = undefined;
        throw error;
      });
    this.#loaded[mechanism] = loading;
    return loading;
  }

  async #load(mechanism: CertificateMechanism): Promise<Identity> {
    const stored = (await this.#file?.read())?.[mechanism];
    if (stored) return stored;
    // Its ASN.1 library is large, and is needed only this once.
    const { createIdentity } = await import("../../security/self-signed.ts");
    const made = await createIdentity("Joynery", mechanism);
    // Another process may have made one meanwhile, and shown it to a device.
    const written = await this.#file?.updateOrWarn((current) => ({
      version: 1,
      [mechanism]: made,
      ...current,
    }));
    return written?.[mechanism] ?? made;
  }
}
