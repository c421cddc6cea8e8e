import { randomBytes } from "node:crypto";
import { join } from "node:path";
import * as z from "zod";
import { Emitter } from "../base/emitter.ts";
import { JoyneryError, messageOf } from "../base/errors.ts";
import { JsonFile } from "../base/json-file.ts";
import { ignoreFailure, type Warn } from "../base/log.ts";
import { isSameName } from "../controller/device.ts";
import type { Clock } from "../net/clock.ts";
import { digest, isSameSecret } from "../security/derive.ts";

const MAX_BROWSERS = 64;
export const MAX_BROWSER_NAME_LENGTH = 60;
/** A phone connects many times a day, and a memory card wears out. */
const LAST_SEEN_STEP_MS = 3_600_000;

const storedBrowser = z.object({
  id: z.string(),
  name: z.string(),
  /** Of its secret, so that a copy of the file admits nobody. */
  digest: z.string(),
  pairedAt: z.number(),
  lastSeenAt: z.number(),
});
const browsersFile = z.object({
  version: z.literal(1),
  cookie: z.string().regex(/^[\w-]+$/),
  browsers: z.array(storedBrowser),
});
type BrowsersFile = z.infer<typeof browsersFile>;
export type StoredBrowser = z.infer<typeof storedBrowser>;

const digestOf = (secret: string): string => digest("sha256", secret).toString("hex");

/** The browsers that have been admitted, and stay so until they are revoked. */
export class PairedBrowsers {
  readonly changed = new Emitter();
  readonly #file: JsonFile<BrowsersFile>;
  /** Those that are out already, although the file does not say so yet, or cannot be written. */
  readonly #revokedIds = new Set<string>();
  // Cookies ignore the port, so two Joynerys on one computer need a name each.
  #stored: BrowsersFile = { version: 1, cookie: `joynery-${randomBytes(4).toString("hex")}`, browsers: [] };

  constructor(
    dataDir: string,
    private readonly clock: Clock,
    private readonly warn: Warn,
  ) {
    this.#file = new JsonFile({ path: join(dataDir, "browsers.json"), schema: browsersFile, warn });
  }

  get all(): StoredBrowser[] {
    return this.#stored.browsers.filter(({ id }) => !this.#revokedIds.has(id));
  }

  get cookieName(): string {
    return this.#stored.cookie;
  }

  async load(): Promise<void> {
    const stored = await this.#file.read().catch((error: unknown) => this.warn(messageOf(error)));
    if (stored) this.#show(stored);
  }

  withSecret(secret: string): StoredBrowser | undefined {
    const given = digestOf(secret);
    return this.all.find((browser) => isSameSecret(browser.digest, given));
  }

  /** By its id, or by its name in any case. */
  find(query: string): StoredBrowser {
    const { all } = this;
    const browser = all.find(({ id }) => id === query) ?? all.find(({ name }) => isSameName(name, query));
    if (!browser) throw new JoyneryError("invalid-value", `No paired browser is called "${query}".`);
    return browser;
  }

  /** A name that is taken gets a number. */
  async add(wantedName: string): Promise<{ browser: StoredBrowser; secret: string }> {
    const secret = randomBytes(32).toString("base64url");
    const id = randomBytes(6).toString("hex");
    const now = this.clock.wallTime();
    await this.#update((browsers) => {
      if (browsers.length >= MAX_BROWSERS) {
        throw new JoyneryError("too-large", `${MAX_BROWSERS} browsers are paired. Revoke one first.`);
      }
      const name = freeName(wantedName, browsers);
      return [...browsers, { id, name, digest: digestOf(secret), pairedAt: now, lastSeenAt: now }];
    });
    return { browser: this.find(id), secret };
  }

  async rename(id: string, name: string): Promise<void> {
    await this.#update((browsers) => {
      if (browsers.some((each) => each.id !== id && isSameName(each.name, name))) {
        throw new JoyneryError("invalid-value", `Another browser is called "${name}".`);
      }
      return browsers.map((each) => (each.id === id ? { ...each, name } : each));
    });
  }

  async revoke({ id, name }: StoredBrowser): Promise<void> {
    this.#revokedIds.add(id);
    this.changed.emit();
    try {
      await this.#update((browsers) => browsers);
      this.#revokedIds.delete(id);
    } catch (error) {
      const message = `${name} is locked out only until Joynery restarts. ${messageOf(error)}`;
      throw new JoyneryError("file-error", message);
    }
  }

  noteSeen({ id, lastSeenAt }: StoredBrowser): void {
    const now = this.clock.wallTime();
    if (Math.abs(now - lastSeenAt) < LAST_SEEN_STEP_MS) return;
    void ignoreFailure(
      this.#update((browsers) =>
        browsers.map((each) => (each.id === id ? { ...each, lastSeenAt: now } : each)),
      ),
    );
  }

  async #update(change: (browsers: StoredBrowser[]) => StoredBrowser[]): Promise<void> {
    const written = await this.#file.update((stored = this.#stored) => ({
      ...stored,
      browsers: change(stored.browsers.filter(({ id }) => !this.#revokedIds.has(id))),
    }));
    this.#show(written);
  }

  #show(stored: BrowsersFile): void {
    this.#stored = stored;
    this.changed.emit();
  }
}

function freeName(wanted: string, browsers: readonly StoredBrowser[]): string {
  for (let number = 1; ; number++) {
    const name = number === 1 ? wanted : `${wanted} ${number}`;
    if (!browsers.some((each) => isSameName(each.name, name))) return name;
  }
}
