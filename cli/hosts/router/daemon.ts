import { messageOf } from "../../../core/base/errors.ts";
import { formatBusAddress, isIpAddress } from "../../../core/net/bus-address.ts";
import type { DaemonSettings, RouterConfig } from "../../../core/router/config/config.ts";
import { coalesce } from "../../../core/base/coalesce.ts";
import { Router } from "../../../core/router/router.ts";
import type { RouterSettings } from "../../../core/router/settings.ts";
import type { Journal } from "./journal.ts";
import { prepareSwitch, writePidfile } from "./process.ts";

export interface Started {
  readonly pid: number;
  readonly guid: string;
  readonly addresses: readonly string[];
  readonly adapters: readonly string[];
}

export interface DaemonOptions {
  readonly interfaces: readonly string[];
  readonly journal: Journal;
  readonly pidfile: string | undefined;
  readonly switchUser: boolean;
  load(): Promise<RouterConfig>;
}

/** A router as a program of its own. */
export class Daemon {
  #router: Router | undefined;
  #removePidfile: (() => Promise<void>) | undefined;

  constructor(
    private readonly first: RouterConfig,
    private readonly options: DaemonOptions,
  ) {}

  /** Root is given up last, so sockets and the pid file can be where only root may write. */
  async start(): Promise<Started> {
    const { interfaces, journal, pidfile, switchUser } = this.options;
    const becomeUser = await prepareSwitch(switchUser ? this.first.daemon.user : undefined);
    const router = await Router.start({
      interfaces,
      warn: journal.warn,
      settings: this.#settings(this.first),
    });
    this.#router = router;
    if (pidfile) this.#removePidfile = await writePidfile(pidfile);
    becomeUser();
    this.#checkAdapters(router);
    return {
      pid: process.pid,
      guid: router.guid,
      addresses: router.addresses.map(formatBusAddress),
      adapters: [...new Set(router.adapters.map(({ name }) => name))],
    };
  }

  /** False if the old configuration still holds. */
  readonly reload = coalesce(async () => {
    const { journal } = this.options;
    const router = this.#router;
    if (!router) return false;
    try {
      const config = await this.options.load();
      await router.reconfigure(this.#settings(config));
      config.warnings.forEach(journal.warn);
      if (outline(config.daemon) !== outline(this.first.daemon)) {
        journal.warn("A change to fork, pidfile, syslog or user takes effect at the next start.");
      }
      this.#checkAdapters(router);
      journal.notice("Reloaded the configuration.");
      return true;
    } catch (error) {
      journal.error(`The old configuration stays. ${messageOf(error)}`);
      return false;
    }
  });

  async close(): Promise<void> {
    await this.#router?.close();
    await this.#removePidfile?.();
  }

  #settings({ settings }: RouterConfig): RouterSettings {
    return { ...settings, reload: this.reload };
  }

  #checkAdapters({ adapters, addresses }: Router): void {
    if (adapters.length > 0 || !addresses.some(isIpAddress)) return;
    const allowed = this.options.interfaces.length > 0 ? " and that --interface allows" : "";
    this.options.journal.warn(`No adapter that the configuration names${allowed} is up. Waiting for one.`);
  }
}

const outline = ({ user, ...others }: DaemonSettings): string => JSON.stringify([others, user?.text]);
