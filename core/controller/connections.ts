import { getOrCreate } from "../base/collections.ts";
import { Emitter } from "../base/emitter.ts";
import { hasCode, JoyneryError, NO_ANSWER } from "../base/errors.ts";
import { ignoreFailure } from "../base/log.ts";
import type { Bus } from "../bus/bus.ts";
import type { Proxy } from "../bus/proxy.ts";
import type { Session } from "../bus/session.ts";
import type { Clock, Timer } from "../net/clock.ts";
import type { Interface } from "../rpc/interface.ts";
import { pathOf, type Announcement } from "../services/about/announcements.ts";
import type { DeviceType } from "../services/device-type.ts";
import { DEVICE_TYPES } from "./device-types.ts";
import { deviceName, type Device } from "./device.ts";
import type { DeviceList } from "./devices/device-list.ts";
import { explain } from "./explain.ts";

/** Small devices take only a few sessions, so one that is not in use is given back. */
const IDLE_MS = 20_000;
/** Those of the reference's tests and samples, of lamps, of About and of AllPlay. */
const USUAL_PORTS = [24, 25, 42, 900, 1];

export interface DeviceConnection {
  readonly device: Device;
  readonly bus: Bus;
  readonly session: Session;
  readonly port: number;
  /** The device's unique name, also if it was joined by an advertised one. */
  readonly host: string;
}

/** What connections need of authentication. */
export interface Authenticator {
  /** A new bus name, whose handshakes use this device's keys and passcode. */
  attach(device: Device): Promise<Bus>;
  /** The offer of a passcode that applies to the work that is running now. */
  offerFor(device: Device): object | undefined;
  /** Comes before secure work takes a connection, as it may retire the present ones. */
  prepare(device: Device): Promise<void>;
  authenticate(connection: DeviceConnection): Promise<void>;
}

type Work<T> = (connection: DeviceConnection) => Promise<T>;

interface SharedConnection {
  readonly device: Device;
  readonly port: number;
  readonly opening: Promise<DeviceConnection>;
  /** Once it is open. */
  connection?: DeviceConnection;
  readonly users: Set<{ readonly offer: object | undefined }>;
  /** New users wait for this. */
  reservation?: Promise<unknown>;
  idle?: Timer;
}

/**
 * Sessions with devices, opened when needed. Each has a bus name of its own, because both reference
 * libraries remember a failed handshake by that name, and refuse the next one until the name has gone.
 */
export class Connections {
  readonly opened = new Emitter<DeviceConnection>();
  /** A device has not answered, or its session has broken off, so it may have gone. */
  readonly unanswered = new Emitter<Device>();
  /** The connections that new work is given, by device and port. */
  readonly #pool = new WeakMap<Device, Map<number, SharedConnection>>();
  readonly #sharedOf = new WeakMap<DeviceConnection, SharedConnection>();
  readonly #buses = new Map<Bus, { device: Device; busName: string }>();

  constructor(
    private readonly devices: DeviceList,
    private readonly clock: Clock,
    /** A function, because authentication is built on these connections. */
    private readonly authenticator: () => Authenticator,
  ) {
    devices.changed.on((changed) => {
      for (const [bus, { device, busName }] of this.#buses) {
        if (device === changed && (!device.online || !answersTo(device, busName))) bus.close();
      }
    });
  }

  /** Works on a shared connection, to the announced port unless given. Errors come out in a person's words. */
  async use<T>(id: string, work: Work<T>, port?: number): Promise<T> {
    const device = this.devices.get(id);
    if (!device.online) throw offline(device);
    try {
      return await this.share(device, work, port);
    } catch (error) {
      throw this.explain(device, error);
    }
  }

  /** Works on one of the device's announced interfaces, authenticating first if that is secure. */
  async useInterface<I extends Interface, T>(
    id: string,
    declaration: I,
    work: (proxy: Proxy<I>, connection: DeviceConnection) => Promise<T>,
  ): Promise<T> {
    const device = this.devices.get(id);
    const path = pathOf(device.announcement, declaration.name);
    if (!path) {
      throw new JoyneryError("unsupported", `${deviceName(device)} does not have ${declaration.name}.`);
    }
    if (declaration.secure) await this.authenticator().prepare(device);
    return this.use(id, async (connection) => {
      if (declaration.secure) await this.authenticate(connection);
      return work(connection.session.proxy(path, declaration), connection);
    });
  }

  /**
   * Comes before each secure call, and before nothing else: a handshake hangs a C++ device that has no security,
   * until it is restarted.
   */
  authenticate(connection: DeviceConnection): Promise<void> {
    return this.authenticator().authenticate(connection);
  }

  /** Puts an error in a person's words, and has a device that may have gone checked on. */
  explain(device: Device, error: unknown): unknown {
    if (hasCode(error, ...NO_ANSWER)) this.unanswered.emit(device);
    return explain(error, deviceName(device));
  }

  /** Like `use`, but also for a device that seems offline, and with the protocol's own errors. */
  async share<T>(device: Device, work: Work<T>, givenPort?: number): Promise<T> {
    const port = givenPort ?? portOf(device) ?? (await this.#findPort(device));
    const pool = this.#poolOf(device);
    while (pool.get(port)?.reservation) await pool.get(port)?.reservation;
    const shared = getOrCreate(pool, port, () => this.#openShared(device, port));
    const user = { offer: this.authenticator().offerFor(device) };
    shared.users.add(user);
    shared.idle?.cancel();
    try {
      return await work(await shared.opening);
    } finally {
      shared.users.delete(user);
      if (shared.users.size === 0) this.#closeLater(shared);
    }
  }

  /** A connection for one user, who ends it by closing its bus. */
  async open(device: Device, signal?: AbortSignal, port?: number): Promise<DeviceConnection> {
    const connection = await this.#join(device, port, signal);
    this.opened.emit(connection);
    return connection;
  }

  /** Works on a connection that nobody else learns of, and that ends with the work. */
  async useApart<T>(device: Device, work: Work<T>): Promise<T> {
    const connection = await this.#join(device);
    try {
      return await work(connection);
    } finally {
      connection.bus.close();
    }
  }

  /** The device's shared connections that someone is using. */
  inUse(device: Device): DeviceConnection[] {
    const pooled = [...this.#poolOf(device).values()];
    return pooled.flatMap(({ connection, users }) => (connection && users.size > 0 ? [connection] : []));
  }

  /** Whether anyone but the caller has it, not counting work under the same offer of a passcode. */
  hasOtherUsers(connection: DeviceConnection, offer?: object): boolean {
    const users = [...(this.#sharedOf.get(connection)?.users ?? [])];
    return offer ? users.some((user) => user.offer !== offer) : users.length > 1;
  }

  /** Gives the connection no new users until the work is over, as that may end by retiring it. */
  async reserve<T>(connection: DeviceConnection, work: Promise<T>): Promise<T> {
    const shared = this.#sharedOf.get(connection);
    if (shared) {
      shared.reservation = ignoreFailure(work).then(() => {
        shared.reservation = undefined;
      });
    }
    return work;
  }

  /** Gives the connection to no one else. It closes when those who have it are done. */
  retire(connection: DeviceConnection): void {
    const shared = this.#sharedOf.get(connection);
    if (shared) this.#retire(shared);
  }

  retireAll(device: Device): void {
    for (const shared of this.#poolOf(device).values()) this.#retire(shared);
  }

  async #join(device: Device, givenPort?: number, signal?: AbortSignal): Promise<DeviceConnection> {
    const port = givenPort ?? portOf(device) ?? (await this.#findPort(device));
    const { source, announcement } = device;
    const { busName } = announcement;
    if (source.kind === "remembered") throw offline(device);
    const bus = await this.authenticator().attach(device);
    this.#buses.set(bus, { device, busName });
    bus.closed.on(() => this.#buses.delete(bus));
    try {
      const multipoint = isMultipoint(announcement, port);
      const session = await bus.joinSession(busName, port, { signal, multipoint });
      session.ended.on((reason) => {
        bus.close();
        if (reason !== "left") this.unanswered.emit(device);
      });
      const owner = source.kind === "announced" ? undefined : await bus.ownerOf(busName);
      const host = owner || busName;
      // A multipoint session outlives its host while it has other members.
      session.membersChanged.on(({ name, added }) => {
        if (added || name !== host) return;
        bus.close();
        this.unanswered.emit(device);
      });
      return { device, bus, session, port, host };
    } catch (error) {
      bus.close();
      if (!hasCode(error, "refused") || source.kind !== "bare") throw error;
      const message = `${deviceName(device)} refused a session on port ${port}. Give another session port.`;
      throw new JoyneryError("port-required", message, { cause: error });
    }
  }

  /** For a bare name. The session that is accepted stays open for the work that follows. */
  async #findPort(device: Device): Promise<number> {
    for (const port of USUAL_PORTS) {
      try {
        await this.share(device, async () => {}, port);
      } catch (error) {
        if (hasCode(error, "port-required")) continue;
        throw error;
      }
      // The person may have given one meanwhile.
      if (portOf(device) === undefined) this.devices.setPort(device, port);
      return port;
    }
    const problem = `${deviceName(device)} does not tell its session port, and took none of the usual ones`;
    throw new JoyneryError("port-required", `${problem} (${USUAL_PORTS.join(", ")}). Give its session port.`);
  }

  #poolOf(device: Device): Map<number, SharedConnection> {
    return getOrCreate(this.#pool, device, () => new Map<number, SharedConnection>());
  }

  #isPooled(shared: SharedConnection): boolean {
    return this.#poolOf(shared.device).get(shared.port) === shared;
  }

  #takeFromPool(shared: SharedConnection): void {
    shared.idle?.cancel();
    if (this.#isPooled(shared)) this.#poolOf(shared.device).delete(shared.port);
  }

  #openShared(device: Device, port: number): SharedConnection {
    const opening = this.open(device, undefined, port);
    const shared: SharedConnection = { device, port, opening, users: new Set() };
    const forget = (): void => this.#takeFromPool(shared);
    const follow = (connection: DeviceConnection): void => {
      shared.connection = connection;
      this.#sharedOf.set(connection, shared);
      connection.bus.closed.on(forget);
    };
    opening.then(follow, forget);
    return shared;
  }

  #closeLater(shared: SharedConnection): void {
    if (this.#isPooled(shared)) shared.idle = this.clock.after(IDLE_MS, () => close(shared));
    else close(shared);
  }

  #retire(shared: SharedConnection): void {
    this.#takeFromPool(shared);
    if (shared.users.size === 0) close(shared);
  }
}

/** Undefined for a bare name whose port has yet to be found. */
function portOf(device: Device): number | undefined {
  const { source } = device;
  if (source.kind === "remembered") throw offline(device);
  return source.kind === "bare" ? source.port : source.announcement.port;
}

/** Whether the device's type wants the port joined as multipoint. All work on that port then shares that session. */
function isMultipoint(announcement: Announcement, port: number): boolean {
  return Object.values<DeviceType>(DEVICE_TYPES).some(
    (type) =>
      type.session?.multipoint &&
      port === (type.session.port ?? announcement.port) &&
      type.recognizes(announcement),
  );
}

/** A session that was joined by an advertised name holds when the device then announces itself. */
const answersTo = ({ announcement: { busName, names } }: Device, name: string): boolean =>
  name === busName || (names?.includes(name) ?? false);

function close({ opening }: SharedConnection): void {
  void ignoreFailure(opening.then(({ bus }) => bus.close()));
}

export function offline(device: Device): JoyneryError {
  const message = `${deviceName(device)} is offline. Check that it is on and in range.`;
  return new JoyneryError("device-offline", message);
}
