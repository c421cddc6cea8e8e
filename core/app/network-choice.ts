import { join } from "node:path";
import * as z from "zod";
import { Emitter } from "../base/emitter.ts";
import { JoyneryError, messageOf } from "../base/errors.ts";
import { JsonFile } from "../base/json-file.ts";
import type { Warn } from "../base/log.ts";
import { SerialQueue } from "../base/serial-queue.ts";
import { isLoopbackOnly, LOOPBACK } from "../net/adapter-watcher.ts";
import { formatBusAddress, isIpAddress, type BusAddress } from "../net/bus-address.ts";
import { readConfigFile, type RouterConfig } from "../router/config/config.ts";
import { allAdapters } from "../net/network.ts";
import { coalesce } from "../base/coalesce.ts";
import type { Router } from "../router/router.ts";
import { EMBEDDED_SETTINGS } from "../router/settings.ts";

export const adapterNames = z.array(z.string().min(1).max(256)).max(64);

const storedChoice = z.object({
  version: z.literal(1),
  /** Without it, every adapter is used. */
  adapters: adapterNames.optional(),
  configFile: z.string().optional(),
});
type Choice = Omit<z.infer<typeof storedChoice>, "version">;

export interface AdapterRow {
  readonly name: string;
  /** Its first, of IPv4 if it has one. Undefined while it is absent. */
  readonly address: string | undefined;
  readonly isChosen: boolean;
  readonly isInUse: boolean;
}

export interface NetworkState {
  /** The adapters being searched, loopback aside. */
  readonly adapters: readonly string[];
  /** Where the search is meant to reach. The demo house is on this computer too. */
  readonly scope: "network" | "computer" | "demo";
}

export interface NetworkDetails {
  /** What the person's choice gives way to. The demo takes no file either. */
  readonly override?: { readonly by: "demo" | "option"; readonly interfaces: readonly string[] };
  readonly usesEveryAdapter: boolean;
  /** Loopback aside. */
  readonly adapters: readonly AdapterRow[];
  readonly configFile?: string;
  /** Why the file could not be used when it was last read. */
  readonly problem?: string;
  /** Undefined while the built-in settings hold. */
  readonly loaded?: {
    readonly files: readonly string[];
    readonly ruleCount: number;
    readonly warnings: readonly string[];
  };
  readonly listening: readonly string[];
}

export interface NetworkOptions {
  readonly demo?: boolean;
  readonly interfaces?: readonly string[];
  readonly dataDir?: string;
  readonly warn: Warn;
}

/** Which adapters the app's router uses, and its configuration file. Changes take effect at once. */
export class NetworkChoice {
  readonly changed = new Emitter();
  readonly #file: JsonFile<z.infer<typeof storedChoice>> | undefined;
  readonly #override: NetworkDetails["override"];
  #choice: Choice = {};
  #config: RouterConfig | undefined;
  #problem: string | undefined;
  readonly #queue = new SerialQueue();

  constructor(
    private readonly router: Router,
    private readonly options: NetworkOptions,
  ) {
    const { demo, interfaces = [], dataDir, warn } = options;
    this.#override = interfaces.length > 0 ? { by: demo ? "demo" : "option", interfaces } : undefined;
    if (dataDir) {
      this.#file = new JsonFile({ path: join(dataDir, "network.json"), schema: storedChoice, warn });
    }
  }

  /** A stored file that has gone bad stays chosen, and the built-in settings stand in for it. */
  async start(): Promise<void> {
    const { warn } = this.options;
    try {
      this.#choice = (await this.#file?.read()) ?? {};
    } catch (error) {
      warn(messageOf(error));
    }
    if (await this.reload()) return;
    if (this.#problem) warn(`The router uses its built-in settings in place of its file. ${this.#problem}`);
    await this.#apply(this.#choice, undefined);
  }

  /** For other routers of the app, such as its speaker's. Empty means every adapter. */
  get interfaces(): readonly string[] {
    const { adapters } = this.#choice;
    return this.#override?.interfaces ?? (adapters ? [LOOPBACK, ...adapters] : []);
  }

  get state(): NetworkState {
    const names = this.router.adapters.filter(({ loopback }) => !loopback).map(({ name }) => name);
    const reach = isLoopbackOnly(this.interfaces) ? "computer" : "network";
    return { adapters: [...new Set(names)], scope: this.options.demo ? "demo" : reach };
  }

  get details(): NetworkDetails {
    const { router } = this;
    const { adapters: chosen, configFile } = this.#choice;
    const present = allAdapters(router.network).filter(({ loopback }) => !loopback);
    const names = new Set([...present.map(({ name }) => name), ...(chosen ?? [])]);
    const config = this.#config;
    return {
      override: this.#override,
      usesEveryAdapter: !chosen,
      adapters: [...names].sort().map((name) => ({
        name,
        address: present.find((adapter) => adapter.name === name)?.address,
        isChosen: chosen?.includes(name) ?? true,
        isInUse: router.adapters.some((adapter) => adapter.name === name),
      })),
      configFile,
      problem: this.#problem,
      loaded: config && { files: config.files, ruleCount: config.ruleCount, warnings: config.warnings },
      listening: router.addresses.map(describeAddress),
    };
  }

  /** Undefined means every adapter, and those that come later. None keeps to this computer. */
  chooseAdapters(adapters: string[] | undefined): Promise<void> {
    return this.#change(async () => {
      if (this.#override) throw new JoyneryError("refused", "The adapters were fixed when Joynery started.");
      await this.#apply({ ...this.#choice, adapters }, this.#config);
      await this.#store({ adapters });
    });
  }

  /** Undefined returns to the built-in settings. A file that cannot be used changes nothing. */
  chooseFile(path: string | undefined): Promise<void> {
    return this.#change(async () => {
      if (this.options.demo) throw new JoyneryError("refused", "The demo takes no configuration file.");
      const config = path === undefined ? undefined : await readConfigFile(path);
      const configFile = config?.files[0];
      await this.#apply({ ...this.#choice, configFile }, config);
      this.#problem = undefined;
      await this.#store({ configFile });
    });
  }

  /** False if there is no file, or if what was read before still holds. */
  readonly reload = coalesce(() =>
    this.#change(async () => {
      const { configFile } = this.#choice;
      if (configFile === undefined) return false;
      try {
        await this.#apply(this.#choice, await readConfigFile(configFile));
        this.#problem = undefined;
      } catch (error) {
        this.#problem = messageOf(error);
      }
      return this.#problem === undefined;
    }),
  );

  async #apply(choice: Choice, config: RouterConfig | undefined): Promise<void> {
    await this.router.reconfigure({
      ...(config?.settings ?? EMBEDDED_SETTINGS),
      // The app must start beside a daemon that reads the same file.
      takesAnyPort: true,
      adapters: choice.adapters && !this.#override ? [LOOPBACK, ...choice.adapters] : undefined,
      reload: this.reload,
    });
    this.#choice = choice;
    this.#config = config;
  }

  async #store(change: Choice): Promise<void> {
    try {
      await this.#file?.update((stored) => ({ ...stored, ...change, version: 1 }));
    } catch (error) {
      throw new JoyneryError(
        "file-error",
        `${messageOf(error)} The choice holds only until Joynery is closed.`,
      );
    }
  }

  #change<T>(work: () => Promise<T>): Promise<T> {
    return this.#queue.run(() => work().finally(() => this.changed.emit()));
  }
}

/** Without `iface=*`, which would claim adapters that are not in use. */
function describeAddress(address: BusAddress): string {
  if (!isIpAddress(address)) return formatBusAddress(address);
  const place = address.iface ?? address.addr;
  return `${address.transport.toUpperCase()} port ${address.port}${place ? ` of ${place}` : ""}`;
}
