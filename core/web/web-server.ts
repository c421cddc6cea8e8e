import { untilAborted } from "../base/abort.ts";
import { Emitter } from "../base/emitter.ts";
import { JoyneryError } from "../base/errors.ts";
import type { Warn } from "../base/log.ts";
import { SerialQueue } from "../base/serial-queue.ts";
import { every, systemClock, type Clock, type Timer } from "../net/clock.ts";
import { LOCALHOST } from "./addresses.ts";
import type { Backend } from "./backend.ts";
import { Endpoints } from "./endpoints.ts";
import { PairedBrowsers } from "./paired-browsers.ts";
import { Pairing } from "./pairing.ts";
import { RemoteAccess } from "./remote-access.ts";
import type { RemoteSettings } from "./settings.ts";
import type { Invitation, ServeEvent, WebState } from "./views.ts";
import type { LocalAddress } from "./visit.ts";

/** Node has no event for a change of adapters. */
const POLL_MS = 2_000;

export interface WebOptions {
  readonly backend: Backend;
  readonly dataDir: string;
  readonly interfaces?: readonly string[];
  readonly clock?: Clock;
  readonly warn: Warn;
}

export interface ServeOptions {
  readonly token: string;
  /** Unless given, a free one, or with `remote` the one that paired browsers know. */
  readonly port?: number;
  /** Also admits paired browsers, on the same port. */
  readonly remote?: RemoteSettings;
}

/** Offers the app to browsers: to the owner's on this computer while `serve` runs, and to paired ones if asked to. */
export class WebServer {
  readonly changed = new Emitter();
  readonly #logged = new Emitter<string>();
  readonly #queue = new SerialQueue();
  readonly #browsers: PairedBrowsers;
  readonly #pairing: Pairing;
  readonly #endpoints: Endpoints;
  readonly #remote: RemoteAccess;
  readonly #timer: Timer;
  #lastStatus: string | undefined;
  #isClosed = false;

  static async start(options: WebOptions): Promise<WebServer> {
    const server = new WebServer(options);
    await server.#browsers.load();
    await server.#change(() => server.#remote.load());
    const { problem } = server.#remote;
    if (problem && !server.#endpoints.remote) {
      options.warn(`Paired browsers cannot reach Joynery. ${problem}`);
    }
    return server;
  }

  private constructor({ backend, dataDir, interfaces = [], clock = systemClock, warn }: WebOptions) {
    const log = (message: string): void => this.#logged.emit(message);
    const onChange = (): void => this.changed.emit();
    const browsers = new PairedBrowsers(dataDir, clock, warn);
    const pairing = new Pairing(browsers, clock, log);
    const hasPairedBrowsers = (): boolean => browsers.all.length > 0;
    this.#browsers = browsers;
    this.#pairing = pairing;
    this.#endpoints = new Endpoints(interfaces, { backend, clock, browsers, pairing, log, onChange });
    this.#remote = new RemoteAccess(this.#endpoints, { dataDir, clock, warn, hasPairedBrowsers });
    this.#timer = every(clock, POLL_MS, () => {
      if (this.#remote.isOn) void this.#change(() => this.#remote.maintain());
    });
    browsers.changed.on(() => {
      const ids = browsers.all.map(({ id }) => id);
      this.#endpoints.site?.bridges.endUnless(
        (pass) => pass.kind === "owner" || ids.includes(pass.browser.id),
      );
      onChange();
    });
  }

  get state(): WebState {
    const { isOn, isFixed, settings, problem } = this.#remote;
    const browsers = this.#browsers.all.map(({ id, name, pairedAt, lastSeenAt }) => {
      const isConnected = this.#endpoints.site?.bridges.isConnected(id) ?? false;
      return { id, name, isConnected, pairedAt, lastSeenAt };
    });
    return { isOn, isFixed, settings, urls: this.#endpoints.remoteUrls, problem, browsers };
  }

  /** Listens for the owner's browser until the signal aborts. */
  async serve(options: ServeOptions, emit: (event: ServeEvent) => void, signal: AbortSignal): Promise<void> {
    const local = await this.#change(() => this.#startServing(options));
    const { port, token } = local;
    const log = (message: string): void => emit({ kind: "log", message });
    emit({ kind: "listening", url: `http://${LOCALHOST}:${port}/?token=${token}`, port });
    if (this.#remote.isOn) log(this.#status());
    const stopLogging = this.#logged.on(log);
    await untilAborted(signal);
    stopLogging();
    if (this.#isClosed) return;
    await this.#change(async () => {
      await this.#endpoints.change({ locals: this.#endpoints.locals.filter((each) => each !== local) });
      if (options.remote) await this.#remote.unfix();
    });
  }

  configure(change: { isOn?: boolean; settings?: RemoteSettings }): Promise<void> {
    return this.#change(() => this.#remote.configure(change));
  }

  invite(name: string | undefined): Invitation {
    const [first, ...others] = this.#endpoints.remoteUrls;
    if (first === undefined) {
      const advice = "Turn that on under Preferences, or start joynery serve with --host.";
      throw new JoyneryError(
        "refused",
        this.#remote.problem ?? `Other devices cannot use this Joynery. ${advice}`,
      );
    }
    const { code, expiresAt } = this.#pairing.invitations.create(name);
    // A browser does not send what follows the #, so the code reaches no log, and a link preview cannot use it up.
    const linkAt = (url: string): string => `${url}pair#${code}`;
    return { url: linkAt(first), otherUrls: others.map(linkAt), code, expiresAt };
  }

  rename(query: string, name: string): Promise<void> {
    return this.#browsers.rename(this.#browsers.find(query).id, name);
  }

  /** Resolves to its name. */
  async revoke(query: string): Promise<string> {
    const browser = this.#browsers.find(query);
    this.#logged.emit(`Revoked ${browser.name}.`);
    await this.#browsers.revoke(browser);
    return browser.name;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.#timer.cancel();
    await this.#queue.run(() => this.#endpoints.close());
  }

  async #startServing({ token, port, remote }: ServeOptions): Promise<LocalAddress> {
    const endpoints = this.#endpoints;
    if (remote) await this.#remote.fix({ ...remote, port });
    try {
      const wanted = remote ? endpoints.remote?.port : port;
      const local = { token, port: wanted || (await endpoints.takeFreePort()) };
      await endpoints.change({ locals: [...endpoints.locals, local] });
      return local;
    } catch (error) {
      if (remote) await this.#remote.unfix();
      throw error;
    }
  }

  #change<T>(work: () => Promise<T>): Promise<T> {
    return this.#queue.run(async () => {
      if (this.#isClosed) throw new JoyneryError("cancelled", "Joynery is closing.");
      try {
        return await work();
      } finally {
        this.#noteStatus();
      }
    });
  }

  #noteStatus(): void {
    if (!this.#remote.isOn) this.#pairing.invitations.clear();
    const status = this.#status();
    if (status !== this.#lastStatus) this.#logged.emit(status);
    this.#lastStatus = status;
    this.changed.emit();
  }

  #status(): string {
    const { isOn, problem } = this.#remote;
    const urls = this.#endpoints.remoteUrls;
    if (!isOn) return "Paired browsers can no longer reach Joynery.";
    const reach = urls.length > 0 ? `reach Joynery at ${urls.join(" or ")}` : "cannot reach Joynery.";
    return [`Paired browsers ${reach}`, problem].filter(Boolean).join(" ");
  }
}
