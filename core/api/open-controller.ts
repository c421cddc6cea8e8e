import type { HostDescription } from "../app/app-host.ts";
import { JoyneryError } from "../base/errors.ts";
import { createClient, type Api, type AppApi } from "./client.ts";
import { Connection, type ConnectionOptions } from "./connection.ts";
import type { OwnOptions } from "./own-controller.ts";
import { resolvePlacement } from "./placement.ts";
import type { Connect, Transport, TransportEvents } from "./protocol.ts";
import { attach } from "./socket/attach.ts";

/** After the app or `serve` has gone, it gets this long to come back before the client works alone. */
const RESTART_MS = 5_000;

export interface OpenControllerOptions {
  /** Network interfaces; `lo` keeps all traffic on this computer. Unless given, `JOYNERY_INTERFACE` or all. */
  readonly interfaces?: readonly string[];
  /** Unless given, `JOYNERY_DATA_DIR` or the app's own folder. */
  readonly dataDir?: string;
  /** Starts a controller in this process, even if the app or `serve` is running. */
  readonly alone?: boolean;
  /** Works alone on the simulated house. All traffic stays on this computer, and nothing is stored. */
  readonly demo?: boolean;
  /** Told of trouble that a controller in this process carries on from. */
  readonly onWarning?: (message: string) => void;
}

export type ControllerClient = Api & {
  /** Ends its subscriptions. A controller in this process stops; the app or `serve` carries on. */
  close(): Promise<void>;
};

/**
 * What the command line and the tests choose beyond that.
 * @internal
 */
export interface ClientOptions extends OpenControllerOptions, ConnectionOptions {
  /** For a controller in this process. */
  readonly own?: OwnOptions;
  /** Whether to use a running app or `serve`. Unless given, one that `runsOn` the interfaces. */
  readonly suits?: (host: HostDescription) => boolean;
  /** Called before one is started. */
  readonly beforeStart?: () => void | Promise<void>;
}

/** Uses the app or `serve` that runs on the data folder, and otherwise starts a controller in this process. */
export function openController(options: OpenControllerOptions = {}): Promise<ControllerClient> {
  const { interfaces, dataDir, alone, demo, onWarning } = options;
  return openClient({ interfaces, dataDir, alone, demo, onWarning, own: { recordsTraffic: true } });
}

/** @internal */
export async function openClient(options: ClientOptions): Promise<ControllerClient & AppApi> {
  const connection = new Connection(attachOrStart(options), options);
  try {
    await connection.opened;
  } catch (error) {
    await connection.close();
    throw error;
  }
  return createClient(connection, { close: () => connection.close() });
}

function attachOrStart(options: ClientOptions): Connect {
  const { alone, demo, onWarning, own } = options;
  const { interfaces, dataDir } = resolvePlacement({
    interface: options.interfaces,
    dataDir: options.dataDir,
  });
  const suits = (host: HostDescription | undefined): boolean =>
    host !== undefined && (options.suits?.(host) ?? runsOn(host, interfaces));
  let lostAt: number | undefined;

  async function start(events: TransportEvents): Promise<Transport> {
    await options.beforeStart?.();
    // Loaded only now, so that a command which attaches starts quickly.
    const { startOwnController } = await import("./own-controller.ts");
    return startOwnController({ interfaces, dataDir, demo, onWarning, ...own }, events);
  }

  return async (events) => {
    if (alone || demo) return start(events);
    const lost = (): void => {
      lostAt = performance.now();
      events.lost();
    };
    const attached = await attach(dataDir, suits, { ...events, lost });
    if (attached) return attached;
    const mayReturn = lostAt !== undefined && performance.now() - lostAt < RESTART_MS;
    if (mayReturn) throw new JoyneryError("disconnected", "Joynery has not come back yet.");
    return start(events);
  };
}

/**
 * A client that asks for no interfaces takes whichever the host has.
 * @internal
 */
export const runsOn = (host: HostDescription, interfaces: readonly string[]): boolean =>
  interfaces.length === 0 || isSameSet(interfaces, host.interfaces);

const isSameSet = (a: readonly string[], b: readonly string[]): boolean =>
  a.every((each) => b.includes(each)) && b.every((each) => a.includes(each));
