import { rm } from "node:fs/promises";
import { join } from "node:path";
import * as z from "zod";
import { JsonFile, type Keychain } from "../../base/json-file.ts";
import type { Warn } from "../../base/log.ts";

const schema = z.object({ version: z.literal(1), host: z.string(), password: z.string() });
type Stored = z.infer<typeof schema>;

export interface StoreOptions {
  readonly dataDir?: string;
  readonly keychain?: Keychain;
  readonly warn: Warn;
}

const hostOf = (url: string): string => new URL(url).hostname.toLowerCase();

/** The MQTT broker's password. A broker on another host is never given it. */
export class BrokerPassword {
  readonly #file: JsonFile<Stored> | undefined;
  /** Only where there is a keychain. */
  readonly #plainPath: string | undefined;
  #stored: Stored | undefined;

  constructor(private readonly options: StoreOptions) {
    const { dataDir, keychain, warn } = options;
    if (dataDir === undefined) return;
    const plainPath = join(dataDir, "broker-password.json");
    const path = keychain ? join(dataDir, "broker-password.encrypted") : plainPath;
    this.#file = new JsonFile({ path, schema, warn, keychain });
    this.#plainPath = keychain && plainPath;
  }

  async load(): Promise<void> {
    this.#stored = await this.#file?.read();
  }

  /** A command has no keychain, so what it has stored is the newer. */
  async moveIntoKeychain(): Promise<void> {
    const path = this.#plainPath;
    const plain = path && (await new JsonFile({ path, schema, warn: this.options.warn }).read());
    if (!plain) return;
    await this.#keep(plain);
    await rm(path, { force: true });
  }

  get(url: string): string | undefined {
    const stored = this.#stored;
    return stored?.password && stored.host === hostOf(url) ? stored.password : undefined;
  }

  /** Empty text takes it away. */
  set(url: string, password: string): Promise<void> {
    return this.#keep({ version: 1, host: hostOf(url), password });
  }

  async #keep(stored: Stored): Promise<void> {
    await this.#file?.update(() => stored);
    this.#stored = stored;
  }
}
