import { getOrCreate } from "../base/collections.ts";
import { Emitter } from "../base/emitter.ts";
import { hasCode, JoyneryError, LOCKED } from "../base/errors.ts";
import { ignoreFailure } from "../base/log.ts";
import { Bus } from "../bus/bus.ts";
import type { Proxy } from "../bus/proxy.ts";
import type { Session } from "../bus/session.ts";
import type { Timer } from "../net/clock.ts";
import type { AttachmentPoint } from "../router/attachment.ts";
import type { Interface } from "../rpc/interface.ts";
import { parseFingerprint } from "../security/certificates.ts";
import { usesPasscode, type Mechanism } from "../security/mechanisms.ts";
import { Config, FACTORY_PASSCODE } from "../services/config/interface.ts";
import { pathOf, type Announcement } from "../services/about/announcements.ts";
import type { DeviceType } from "../services/device-type.ts";
import type { DeviceList } from "./devices/device-list.ts";
import { DEVICE_TYPES } from "./device-types.ts";
import { deviceName, isStandIn, type Device } from "./device.ts";
import { explain, explainLocked } from "./explain.ts";
import type { Trust } from "./trust/trust.ts";

/** Small devices take only a few sessions, so one that is not in use is given back. */
const IDLE_MS = 20_000;
/** Those of the reference's tests and samples, of lamps, of About and of AllPlay. */
const USUAL_PORTS = [24, 25, 42, 900, 1];

export interface DeviceConnection {
  readonly device: Device;
  readonly bus: Bus;
  readonly session: Session;
  /** The device's unique name, also if it was joined by an advertised one. */
  readonly host: string;
}

interface GivenPasscode {
  readonly passcode: string;
  readonly user?: string;
  readonly remember?: boolean;
}

interface Offer extends GivenPasscode {
  /** Its one handshake, which all secure work waits for. */
  proof?: Promise<void>;
}

interface Shared {
  readonly key: string;
  readonly device: Device;
  readonly opening: Promise<DeviceConnection>;
  users: number;
  idle?: Timer;
}

/**
 * Sessions with devices, opened when needed. Each has a bus name of its own, because both reference
 * libraries remember a failed handshake by that name, and refuse the next one until the name has gone.
 */
export class Connections {
  readonly opened = new Emitter<DeviceConnection>();
  /** Devices to which a new passcode is on its way. Trying it now would say nothing. */
  readonly takingPasscode = new Set<Device>();
  /** By device id and port. */
  readonly #shared = new Map<string, Shared>();
  readonly #buses = new Map<Bus, { device: Device; busName: string }>();
  readonly #settling = new Map<Device, Promise<boolean>>();
  readonly #offers = new WeakMap<Device, Offer>();
  readonly #usedSecurely = new WeakSet<Device>();

  constructor(
    private readonly router: AttachmentPoint,
    private readonly devices: DeviceList,
    private readonly trust: Trust,
    private readonly timeoutMs: number,
  ) {
    devices.changed.on((changed) => {
      for (const [bus, { device, busName }] of this.#buses) {
        if (device === changed && (!device.online || !answersTo(device, busName))) bus.close();
      }
    });
  }

  /** Works on a shared connection, to the announced port unless given. Errors come out in a person's words. */
  async use<T>(id: string, work: (connection: DeviceConnection) => Promise<T>, port?: number): Promise<T> {
    const device = this.devices.get(id);
    try {
      if (!device.online) throw offline(device);
      return await this.share(device, work, port);
    } catch (error) {
      throw this.explain(device, error);
    }
  }

  /** Also checks on a device that may have gone. */
  explain(device: Device, error: unknown): unknown {
    if (hasCode(error, "timeout", "unreachable", "disconnected")) this.devices.check(device);
    return explain(error, deviceName(device));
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
    const isInDoubt = this.trust.unconfirmedOf(device) && !this.takingPasscode.has(device);
    if (declaration.secure && device.online && isInDoubt) await this.settlePasscode(device);
    return this.use(id, async (connection) => {
      if (declaration.secure) await this.authenticate(connection);
      return work(connection.session.proxy(path, declaration), connection);
    });
  }

  /** False says nothing: only the device's objects can then tell. */
  knowsOfSecurity(device: Device): boolean {
    const hasConfig = pathOf(device.announcement, Config.name) !== undefined;
    return hasConfig || this.#usedSecurely.has(device) || this.trust.stateOf(device).proof !== undefined;
  }

  /** Proves a passcode now, even if a stored key would do, and keeps it until the controller closes. */
  unlock(id: string, given: GivenPasscode): Promise<void> {
    this.#startAfresh(this.devices.get(id));
    return this.use(id, (connection) => this.#prove(connection, given));
  }

  /** Like `unlock`, but sends nothing until some work meets something secure. */
  offerPasscode(id: string, given: GivenPasscode): () => void {
    const device = this.devices.get(id);
    this.#startAfresh(device);
    const offer = { ...given };
    this.#offers.set(device, offer);
    return () => {
      if (this.#offers.get(device) === offer) this.#offers.delete(device);
    };
  }

  /** Has the device prove the certificate with this fingerprint, and from then on takes no other from it. */
  async trustCertificate(id: string, fingerprint: string): Promise<void> {
    const device = this.devices.get(id);
    this.trust.acceptCertificate(device, parseFingerprint(fingerprint));
    this.#startAfresh(device);
    await this.use(id, (connection) => this.authenticate(connection));
  }

  /** Ends what the passcode had opened, and forgets it and its keys. */
  async lock(device: Device): Promise<void> {
    this.#startAfresh(device);
    await this.trust.forgetPasscode(device);
  }

  /** Finds out whether the device has taken an unconfirmed passcode. If not, the old one is used again. */
  settlePasscode(device: Device): Promise<boolean> {
    return getOrCreate(this.#settling, device, () =>
      this.#settle(device).finally(() => this.#settling.delete(device)),
    );
  }

  /** For when the device has dropped its keys. */
  async forgetKeys({ device, bus, session }: DeviceConnection): Promise<void> {
    await bus.security.forget(session.peer);
    await this.trust.forgetKeys(device);
    await this.trust.noteUnknown(device);
  }

  async share<T>(
    device: Device,
    work: (connection: DeviceConnection) => Promise<T>,
    port = device.announcement.port,
  ): Promise<T> {
    if (device.isBare && port === 0) port = await this.#findPort(device);
    const key = `${device.id} ${port}`;
    const shared = this.#shared.get(key) ?? this.#openShared(key, device, this.#open(device, { port }));
    shared.users++;
    shared.idle?.cancel();
    try {
      return await work(await shared.opening);
    } finally {
      if (--shared.users === 0) this.#releaseLater(shared);
    }
  }

  /** A connection for one user, who ends it by closing its bus. */
  open(device: Device, signal?: AbortSignal, port = device.announcement.port): Promise<DeviceConnection> {
    return this.#open(device, { signal, port });
  }

  async #open(
    device: Device,
    { signal, port, passcode }: { signal?: AbortSignal; port: number; passcode?: string },
  ): Promise<DeviceConnection> {
    const { announcement } = device;
    const { busName } = announcement;
    if (busName === "") throw offline(device);
    const security = this.trust.securityFor(device, passcode);
    const bus = await Bus.attach(this.router, { security, timeoutMs: this.timeoutMs });
    this.#buses.set(bus, { device, busName });
    bus.closed.on(() => this.#buses.delete(bus));
    try {
      const multipoint = isMultipoint(announcement, port);
      const session = await bus.joinSession(busName, port, { signal, multipoint });
      session.ended.on((reason) => {
        bus.close();
        if (reason !== "left") this.devices.check(device);
      });
      const host = (isStandIn(announcement) && (await bus.ownerOf(busName))) || busName;
      // A multipoint session outlives its host while it has other members.
      session.membersChanged.on(({ name, added }) => {
        if (added || name !== host) return;
        bus.close();
        this.devices.check(device);
      });
      const connection = { device, bus, session, host };
      this.opened.emit(connection);
      return connection;
    } catch (error) {
      bus.close();
      if (!hasCode(error, "refused") || !device.isBare) throw error;
      const message = `${deviceName(device)} refused a session on port ${port}. Give another session port.`;
      throw new JoyneryError("port-required", message, { cause: error });
    }
  }

  /** The session that is accepted stays open for the work that follows. */
  async #findPort(device: Device): Promise<number> {
    for (const port of USUAL_PORTS) {
      try {
        await this.share(device, async () => {}, port);
      } catch (error) {
        if (hasCode(error, "port-required")) continue;
        throw error;
      }
      if (device.announcement.port === 0) this.devices.amend(device, { ...device.announcement, port });
      return port;
    }
    const problem = `${deviceName(device)} does not tell its session port, and took none of the usual ones`;
    throw new JoyneryError("port-required", `${problem} (${USUAL_PORTS.join(", ")}). Give its session port.`);
  }

  /** Only for something secure: a handshake hangs a C++ device that has no security, until it is restarted. */
  async authenticate(connection: DeviceConnection): Promise<Mechanism> {
    this.#usedSecurely.add(connection.device);
    const offer = this.#offers.get(connection.device);
    if (offer) await this.#proveOnce(connection, offer);
    return this.#handshake(connection);
  }

  /** A refusal stands, or a stored key would let a wrong passcode pass for right. */
  #proveOnce(connection: DeviceConnection, offer: Offer): Promise<void> {
    offer.proof ??= this.#prove(connection, offer).catch((error: unknown) => {
      if (!hasCode(error, ...LOCKED)) offer.proof = undefined;
      throw error;
    });
    return offer.proof;
  }

  async #prove(connection: DeviceConnection, { passcode, user, remember }: GivenPasscode): Promise<void> {
    this.trust.setPasscode(connection.device, passcode, user);
    const mechanism = await this.#handshake(connection, { fresh: true });
    if (usesPasscode(mechanism)) await this.trust.notePasscode(connection.device, passcode, remember);
  }

  /** What follows gets a connection of its own, so that a handshake already under way cannot answer for it. */
  #startAfresh(device: Device): void {
    this.#offers.delete(device);
    this.#retire(device);
  }

  async #handshake({ device, bus, session }: DeviceConnection, { fresh = false } = {}): Promise<Mechanism> {
    await this.trust.refresh();
    const tried = this.trust.passcodeOf(device);
    try {
      const mechanism = await bus.security.authenticate(session.peer, { fresh });
      await this.trust.noteAuthenticated(device, bus.security.proofOf(session.peer) ?? { mechanism });
      return mechanism;
    } catch (error) {
      this.#retire(device);
      if (!hasCode(error, "wrong-passcode", "passcode-required", "logon-required")) throw error;
      const wasRemembered = error.code === "wrong-passcode" && this.trust.noteRefused(device, tried);
      // A typing mistake says nothing about the passcode that the stored key came from.
      if (!fresh || tried === FACTORY_PASSCODE) await this.trust.noteUnknown(device);
      if (!wasRemembered) {
        throw explainLocked(error, deviceName(device), this.trust.stateOf(device).challenge);
      }
      const message = `${deviceName(device)} no longer takes its remembered passcode.`;
      throw new JoyneryError("passcode-required", message, { cause: error });
    }
  }

  async #settle(device: Device): Promise<boolean> {
    const next = this.trust.unconfirmedOf(device);
    if (!next) return false;
    this.#retire(device);
    let connection: DeviceConnection | undefined;
    try {
      connection = await this.#open(device, { port: device.announcement.port, passcode: next.passcode });
      const mechanism = await connection.bus.security.authenticate(connection.session.peer, { fresh: true });
      if (usesPasscode(mechanism)) {
        await this.trust.notePasscode(device, next.passcode, next.remember);
        return true;
      }
    } catch (error) {
      if (!hasCode(error, "wrong-passcode", "authentication-failed")) throw this.explain(device, error);
    } finally {
      connection?.bus.close();
    }
    await this.trust.setUnconfirmed(device, undefined);
    return false;
  }

  #openShared(key: string, device: Device, opening: Promise<DeviceConnection>): Shared {
    const shared: Shared = { key, device, opening, users: 0 };
    const forget = (): void => {
      shared.idle?.cancel();
      if (this.#shared.get(key) === shared) this.#shared.delete(key);
    };
    this.#shared.set(key, shared);
    shared.opening.then(({ bus }) => bus.closed.on(forget), forget);
    return shared;
  }

  #releaseLater(shared: Shared): void {
    if (this.#shared.get(shared.key) !== shared) return close(shared);
    shared.idle = this.router.clock.after(IDLE_MS, () => close(shared));
  }

  /** Gives the device's shared connections to no one else. Each closes when those who have it are done. */
  #retire(device: Device): void {
    for (const shared of this.#shared.values()) {
      if (shared.device !== device) continue;
      this.#shared.delete(shared.key);
      if (shared.users === 0) close(shared);
    }
  }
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

function close({ opening }: Shared): void {
  void ignoreFailure(opening.then(({ bus }) => bus.close()));
}

export function offline(device: Device): JoyneryError {
  return new JoyneryError(
    "device-offline",
    `${deviceName(device)} is offline. Check that it is on and in range.`,
  );
}
