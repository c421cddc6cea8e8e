import { join } from "node:path";
import * as z from "zod";
import { fromBase64, toBase64 } from "../../base/base64.ts";
import { without } from "../../base/collections.ts";
import { JsonFile, type Keychain } from "../../base/json-file.ts";
import type { Warn } from "../../base/log.ts";
import { storedId } from "../device.ts";

const entry = z.object({ passcode: z.base64().optional(), unconfirmed: z.base64().optional() });
export const passcodesFile = z.object({ version: z.literal(1), devices: z.record(storedId, entry) });

type Entry = z.infer<typeof entry>;
/** `unconfirmed` is a new passcode that was sent, and that the device may or may not have taken. */
type Kind = keyof Entry;

/** The passcodes that the person has asked to keep, by stored id. */
export class RememberedPasscodes {
  #entries: Record<string, Entry> = {};
  #file: JsonFile<z.infer<typeof passcodesFile>> | undefined;

  /** Without this they are not stored. */
  async keepIn(dataDir: string, warn: Warn, keychain?: Keychain): Promise<void> {
    const path = join(dataDir, keychain ? "passcodes.encrypted" : "passcodes.json");
    this.#file = new JsonFile({ path, schema: passcodesFile, warn, keychain });
    await this.refresh();
  }

  /** Takes in what other processes have remembered or forgotten. */
  async refresh(): Promise<void> {
    if (this.#file) this.#entries = (await this.#file.read())?.devices ?? {};
  }

  get(id: string, kind: Kind = "passcode"): string | undefined {
    return fromBase64(this.#entries[id]?.[kind]);
  }

  /** Replaces all that is kept for the device. */
  async set(id: string, passcode: string | undefined, unconfirmed?: string): Promise<void> {
    if (passcode === this.get(id) && unconfirmed === this.get(id, "unconfirmed")) return;
    const change = (entries: Record<string, Entry>): Record<string, Entry> => {
      const changed = {
        ...entries,
        [id]: { passcode: toBase64(passcode), unconfirmed: toBase64(unconfirmed) },
      };
      return passcode || unconfirmed ? changed : without(entries, id);
    };
    const written = await this.#file?.update((stored) => ({
      version: 1,
      devices: change(stored?.devices ?? {}),
    }));
    this.#entries = written?.devices ?? change(this.#entries);
  }
}
