// Offers UPnP devices on the chosen adapters, and keeps doing so as those come and go.
import type { BridgeReporter } from "../../../api/bridge-contract.ts";
import { coalesce } from "../../../base/coalesce.ts";
import { messageOf } from "../../../base/errors.ts";
import { AdapterWatcher, isLoopbackOnly } from "../../../net/adapter-watcher.ts";
import type { Clock, Timer } from "../../../net/clock.ts";
import { ANY_ADDRESS, type Adapter, type Network } from "../../../net/network.ts";
import { describeSocketError, isPortTaken } from "../../../net/socket-errors.ts";
import { systemNetwork } from "../../../net/system-network.ts";
import type { UpnpDevice, UpnpHost } from "./device.ts";
import { HttpServer } from "./http-server.ts";
import { Routes } from "./routes.ts";
import { Ssdp } from "./ssdp.ts";
import { isNeighbour, isServed } from "./subnets.ts";
import { Subscriptions } from "./subscriptions.ts";

/** Controllers remember a device's URL, and a firewall's rule needs a number. */
const DEFAULT_PORT = 9961;
const RETRY_MS = 5_000;

export interface UpnpHostOptions {
  /** The adapters' names. Empty means every one but loopback and VPNs. */
  readonly interfaces: readonly string[];
  /** Without it, the default port is used, or any free one if that is taken. */
  readonly port?: number;
  readonly clock: Clock;
  readonly report: BridgeReporter;
  /** For the adapters and discovery. HTTP always uses the system's sockets. */
  readonly network?: Network;
}

/** Resolves after the first try to listen. If that failed, it has been reported, and the host keeps trying. */
export async function startUpnpHost(options: UpnpHostOptions): Promise<UpnpHost> {
  const host = new Host(options);
  await host.open();
  return host;
}

class Host implements UpnpHost {
  readonly #watcher: AdapterWatcher;
  readonly #subscriptions: Subscriptions;
  readonly #routes: Routes;
  readonly #http: HttpServer;
  readonly #ssdp: Ssdp;
  #retry: Timer | undefined;
  /** What was reported last. */
  #status: { readonly failure: string | undefined } | undefined;
  #isClosed = false;

  constructor(private readonly options: UpnpHostOptions) {
    const { interfaces, clock, report, network = systemNetwork } = options;
    const onProblem = (message: string): void => report.problem(message);
    const ownAddresses = (): string[] => network.adapters().map(({ address }) => address);
    this.#watcher = new AdapterWatcher(network, clock, interfaces);
    this.#watcher.narrow((adapter) => isServed(adapter, interfaces));
    this.#subscriptions = new Subscriptions(clock, onProblem);
    this.#routes = new Routes({ clock, subscriptions: this.#subscriptions, ownAddresses, onProblem });
    this.#http = new HttpServer({
      clock,
      adapters: () => this.#watcher.current,
      answer: (request) => this.#routes.answer(request),
      onProblem,
    });
    this.#ssdp = new Ssdp(network, clock, onProblem);
    this.#watcher.changed.on(() => {
      void this.open();
      // Announcements may have expired while this computer slept.
      this.#ssdp.announceAll();
    });
    this.#ssdp.broke.on(() => this.#retryLater());
  }

  get port(): number | undefined {
    return this.#http.port;
  }

  offer(devices: readonly UpnpDevice[]): void {
    if (this.#isClosed) return;
    this.#routes.offer(devices);
    this.#ssdp.offer(devices);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.#watcher.close();
    // Waits for a try that is under way.
    await this.open();
    this.#retry?.cancel();
    this.#routes.close();
    await Promise.all([this.#ssdp.close(), this.#http.close()]);
  }

  /** Brings the sockets in line with the adapters, and reports how that went. */
  readonly open = coalesce(async (): Promise<void> => {
    if (this.#isClosed) return;
    this.#retry?.cancel();
    const failure = await this.#openOn(this.#watcher.current).catch(messageOf);
    if (failure !== undefined) this.#retryLater();
    if (this.#status && this.#status.failure === failure) return;
    this.#status = { failure };
    if (failure === undefined) this.options.report.running();
    else this.options.report.failing(failure);
  });

  #retryLater(): void {
    this.#retry?.cancel();
    if (!this.#isClosed) this.#retry = this.options.clock.after(RETRY_MS, () => void this.open());
  }

  /** Resolves to what failed, if anything did. */
  async #openOn(adapters: readonly Adapter[]): Promise<string | undefined> {
    // On another network, a subscriber's address is a stranger's.
    this.#subscriptions.keepPeers(({ address, adapter }) =>
      adapters.some((each) => each.address === adapter.address && isNeighbour(each, address)),
    );
    const failure = this.port === undefined ? await this.#listen() : undefined;
    if (this.port === undefined) return failure;
    const ssdpFailure = await this.#ssdp.open(adapters, this.port);
    return adapters.length === 0 ? noAdapter(this.options.interfaces) : ssdpFailure;
  }

  async #listen(port = this.options.port ?? DEFAULT_PORT): Promise<string | undefined> {
    const address = isLoopbackOnly(this.options.interfaces) ? "127.0.0.1" : ANY_ADDRESS[4];
    try {
      await this.#http.listen({ address, port });
      return undefined;
    } catch (error) {
      if (!isPortTaken(error)) return `Cannot listen on port ${port} (${describeSocketError(error)}).`;
      if (this.options.port === undefined && port !== 0) return this.#listen(0);
      return `Port ${port} is in use by another program.`;
    }
  }
}

function noAdapter(names: readonly string[]): string {
  const adapters =
    names.length === 0 ? "No network adapter" : `None of the chosen adapters (${names.join(", ")})`;
  return `${adapters} is on a local network. DLNA needs an IPv4 address that does not begin with 169.254.`;
}
