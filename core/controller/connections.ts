import { Emitter } from "../base/emitter.ts";
import { hasCode, JoyneryError } from "../base/errors.ts";
import { ignoreFailure } from "../base/log.ts";
import { Bus } from "../bus/bus.ts";
import type { Proxy } from "../bus/proxy.ts";
import type { Session } from "../bus/session.ts";
import type { Timer } from "../net/clock.ts";
import type { Router } from "../router/router.ts";
import type { Interface } from "../rpc/interface.ts";
import { pathOf } from "../services/about/announcements.ts";
import type { DeviceList } from "./device-list.ts";
import { deviceName, type Device } from "./device.ts";
import { explain } from "./explain.ts";
import type { Trust } from "./trust.ts";

/** Small devices take only a few sessions, so one that is not in use is given back. */
const IDLE_MS = 20_000;

export interface Connection {
  readonly device: Device;
  readonly bus: Bus;
  readonly session: Session;
}

interface Shared {
  readonly opening: Promise<Connection>;
  users: number;
  idle?: Timer;
}

/**
 * Sessions with devices, opened when needed. Each has a bus name of its own, because both reference
 * libraries remember a failed handshake by that name, and refuse the next one until the name has gone.
 */
export class Connections {
  readonly opened = new Emitter<Connection>();
  readonly #shared = new Map<Device, Shared>();
  readonly #buses = new Map<Bus, { device: Device; busName: string }>();

  constructor(
    private readonly router: Router,
    private readonly devices: DeviceList,
    private readonly trust: Trust,
    private readonly timeoutMs: number,
  ) {
    devices.changed.on((changed) => {
      for (const [bus, { device, busName }] of this.#buses) {
        if (device === changed && (!device.online || busName !== device.announcement.busName)) bus.close();
      }
    });
  }

  /** Works on the device's shared connection. Errors come out in a person's words. */
  async use<T>(id: string, work: (connection: Connection) => Promise<T>): Promise<T> {
    const device = this.devices.get(id);
    try {
      if (!device.online) throw offline(device);
      return await this.share(device, work);
    } catch (error) {
      if (hasCode(error, "timeout", "unreachable", "disconnected")) this.devices.check(device);
      throw explain(error, deviceName(device));
    }
  }

  /** Works on one of the device's announced interfaces, authenticating first if that is secure. */
  useInterface<I extends Interface, T>(
    id: string,
    declaration: I,
    work: (proxy: Proxy<I>, connection: Connection) => Promise<T>,
  ): Promise<T> {
    const device = this.devices.get(id);
    const path = pathOf(device.announcement, declaration.name);
    if (!path) {
      throw new JoyneryError("unsupported", `${deviceName(device)} does not have ${declaration.name}.`);
    }
    return this.use(id, async (connection) => {
      if (declaration.secure) await this.#authenticate(connection, false);
      return work(connection.session.proxy(path, declaration), connection);
    });
  }

  /** Proves a passcode now, even if a stored key would do, and keeps it until the controller closes. */
  unlock(id: string, passcode: string): Promise<void> {
    // On a connection of its own, so that a handshake already under way cannot answer for it.
    this.#retire(this.devices.get(id));
    return this.use(id, async (connection) => {
      this.trust.setPasscode(connection.device, passcode);
      await this.#authenticate(connection, true);
    });
  }

  /** For when the device has dropped its keys. */
  async forgetKeys({ device, bus, session }: Connection, newPasscode: string | undefined): Promise<void> {
    this.trust.setPasscode(device, newPasscode);
    await bus.security.forget(session.peer);
  }

  async share<T>(device: Device, work: (connection: Connection) => Promise<T>): Promise<T> {
    const shared = this.#shared.get(device) ?? this.#openShared(device);
    shared.users++;
    shared.idle?.cancel();
    try {
      return await work(await shared.opening);
    } finally {
      if (--shared.users === 0) this.#releaseLater(device, shared);
    }
  }

  /** A connection for one user, who ends it by closing its bus. */
  async open(device: Device, signal?: AbortSignal): Promise<Connection> {
    const { busName, port } = device.announcement;
    const bus = new Bus(this.router, { security: this.trust.securityFor(device), timeoutMs: this.timeoutMs });
    this.#buses.set(bus, { device, busName });
    bus.closed.on(() => this.#buses.delete(bus));
    try {
      const session = await bus.joinSession(busName, port, { signal });
      session.ended.on((reason) => {
        bus.close();
        if (reason !== "left") this.devices.check(device);
      });
      const connection = { device, bus, session };
      this.opened.emit(connection);
      return connection;
    } catch (error) {
      bus.close();
      throw error;
    }
  }

  #openShared(device: Device): Shared {
    const shared: Shared = { opening: this.open(device), users: 0 };
    const forget = (): void => {
      shared.idle?.cancel();
      if (this.#shared.get(device) === shared) this.#shared.delete(device);
    };
    this.#shared.set(device, shared);
    shared.opening.then(({ bus }) => bus.closed.on(forget), forget);
    return shared;
  }

  #releaseLater(device: Device, shared: Shared): void {
    if (this.#shared.get(device) !== shared) return close(shared);
    shared.idle = this.router.clock.after(IDLE_MS, () => close(shared));
  }

  /** Gives the shared connection to no one else. It closes when those who have it are done. */
  #retire(device: Device): void {
    const shared = this.#shared.get(device);
    this.#shared.delete(device);
    if (shared?.users === 0) close(shared);
  }

  async #authenticate({ device, bus, session }: Connection, fresh: boolean): Promise<void> {
    const tried = this.trust.passcodeOf(device);
    try {
      await this.trust.noteAuthenticated(device, await bus.security.authenticate(session.peer, { fresh }));
    } catch (error) {
      if (hasCode(error, "wrong-passcode") && this.trust.passcodeOf(device) === tried) {
        this.trust.setPasscode(device, undefined);
      }
      this.#retire(device);
      throw error;
    }
  }
}

function close({ opening }: Shared): void {
  void ignoreFailure(opening.then(({ bus }) => bus.close()));
}

export function offline(device: Device): JoyneryError {
  return new JoyneryError(
    "device-offline",
    `${deviceName(device)} is offline. Check that it is on and in range.`,
  );
}
