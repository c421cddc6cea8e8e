import { getOrCreate } from "../../base/collections.ts";
import { Emitter } from "../../base/emitter.ts";
import { hasCode, JoyneryError, LOCKED } from "../../base/errors.ts";
import { ignoreFailure } from "../../base/log.ts";
import type { Bus } from "../../bus/bus.ts";
import type { AttachmentPoint } from "../../router/attachment.ts";
import { parseFingerprint } from "../../security/certificates.ts";
import { usesPasscode } from "../../security/mechanisms.ts";
import { pathOf } from "../../services/about/announcements.ts";
import { Config } from "../../services/config/interface.ts";
import type { Authenticator, Connections, DeviceConnection } from "../connections.ts";
import { deviceName, type Device } from "../device.ts";
import type { DeviceList } from "../devices/device-list.ts";
import { Handshakes } from "./handshakes.ts";
import { PasscodeOffers, type PasscodeOffer } from "./passcode-offers.ts";
import type { Trust } from "./trust.ts";

export interface RememberOption {
  /** Whether to store the passcode. Left out, the earlier choice for this passcode or device stands. */
  remember?: boolean;
}

interface UserOption {
  /** For a device that wants a user name, and takes the passcode as that user's password. */
  user?: string;
}

export interface AuthenticationParts {
  readonly router: AttachmentPoint;
  readonly devices: DeviceList;
  readonly connections: Connections;
  readonly trust: Trust;
  /** How long a device has for each answer. */
  readonly timeoutMs: number;
  /** Finds out without a handshake. */
  readonly hasSecurity: (id: string) => Promise<boolean>;
}

export function requirePasscode(passcode: string): void {
  if (passcode === "") throw new JoyneryError("invalid-value", "A passcode cannot be empty.");
}

/** Gets the controller into secure devices, with what people give and what is stored. */
export class Authentication implements Authenticator {
  /** Secure work that was refused may succeed now, on a new connection. */
  readonly unlocked = new Emitter<Device>();
  /** The device's passcode has been forgotten, so what it had opened must be given up. */
  readonly locked = new Emitter<Device>();
  readonly #devices: DeviceList;
  readonly #connections: Connections;
  readonly #trust: Trust;
  readonly #hasSecurity: (id: string) => Promise<boolean>;
  readonly #handshakes: Handshakes;
  readonly #offers = new PasscodeOffers();
  readonly #refusedOffers = new WeakSet<PasscodeOffer>();
  /** Devices to which a new passcode is on its way. Trying it now would say nothing. */
  readonly #takingPasscode = new Set<Device>();
  readonly #confirming = new Map<Device, Promise<boolean>>();
  readonly #usedSecurely = new WeakSet<Device>();
  readonly #anonymousTries = new WeakMap<Device, { busName: string; done: Promise<void> }>();

  constructor({ router, devices, connections, trust, timeoutMs, hasSecurity }: AuthenticationParts) {
    this.#devices = devices;
    this.#connections = connections;
    this.#trust = trust;
    this.#hasSecurity = hasSecurity;
    this.#handshakes = new Handshakes(router, connections, trust, timeoutMs);
  }

  /** Proves a passcode now, even if a stored key would do, and keeps it until the controller closes. */
  async unlock(id: string, passcode: string, options: RememberOption & UserOption = {}): Promise<void> {
    requirePasscode(passcode);
    await this.requireSecurity(id);
    const given = { passcode, user: options.user, remember: options.remember };
    await this.#connections.use(id, async (connection) => {
      await this.#provePasscode(connection, given);
      this.unlocked.emit(connection.device);
    });
  }

  /**
   * Like `unlock`, but sends nothing until some work meets something secure. If the device refuses the passcode,
   * such work fails until the offer is withdrawn by the function that is returned. With a `client`, that holds
   * only for what runs `onBehalfOf` it.
   */
  offerPasscode(id: string, passcode: string, options: UserOption & { client?: object } = {}): () => void {
    requirePasscode(passcode);
    const device = this.#devices.get(id);
    const { user, client } = options;
    const offer = { device, passcode, user, client };
    this.#offers.add(offer);
    this.onBehalfOf(client, () => this.unlocked.emit(device));
    return () => {
      // The client may have started work that it shares with others, and that a stored key would have let through.
      if (this.#offers.withdraw(offer) && this.#refusedOffers.has(offer)) this.unlocked.emit(device);
    };
  }

  /** For work that is answered from what others have read with a key, and so would never meet its client's offer. */
  async proveOfferIfUnlocked(id: string): Promise<void> {
    const device = this.#devices.get(id);
    if (!this.#offers.current(device)) return;
    const unlocked = this.#connections
      .inUse(device)
      .find(({ bus, session }) => bus.security.proofOf(session.peer));
    if (unlocked) await this.#connections.use(id, (each) => this.authenticate(each), unlocked.port);
  }

  /** The work, and all that follows from it, is subject to this client's offers and to no other client's. */
  onBehalfOf<T>(client: object | undefined, work: () => T): T {
    return this.#offers.onBehalfOf(client, work);
  }

  /** Has the device prove the certificate with this SHA-256 fingerprint, and from then on takes no other from it. */
  async trustCertificate(id: string, fingerprint: string): Promise<void> {
    await this.requireSecurity(id);
    const certificate = parseFingerprint(fingerprint);
    await this.#connections.use(id, async (connection) => {
      await this.#handshakes.prove(connection, { certificate });
      this.unlocked.emit(connection.device);
    });
  }

  /**
   * Learns whether a device with something secure admits anyone, unless it has been let in some other way before. It
   * is asked once for each of its starts, on a session of its own, as a refusal spoils one.
   */
  tryAnonymously(device: Device): Promise<void> {
    const { busName } = device.announcement;
    const last = this.#anonymousTries.get(device);
    if (last?.busName === busName) return last.done;
    if (this.#trust.stateOf(device).proof) return Promise.resolve();
    const done = ignoreFailure(this.#handshakes.proveApart(device, { isAnonymous: true }));
    this.#anonymousTries.set(device, { busName, done });
    return done;
  }

  /** Fails for a device that has nothing secure, and starts no handshake. */
  async requireSecurity(id: string): Promise<void> {
    if (await this.#hasSecurity(id)) return;
    const name = deviceName(this.#devices.get(id));
    throw new JoyneryError("unsupported", `${name} has no passcode: nothing on it is secured.`);
  }

  /** False says nothing: only the device's objects can then tell. */
  knowsOfSecurity(device: Device): boolean {
    const hasConfig = pathOf(device.announcement, Config.name) !== undefined;
    return hasConfig || this.#usedSecurely.has(device) || this.#trust.stateOf(device).proof !== undefined;
  }

  /** Its keys go too, so the device asks again. It need not be online. */
  async forgetPasscode(id: string): Promise<void> {
    const device = this.#devices.get(id);
    this.#handshakes.forget(device);
    this.#connections.retireAll(device);
    try {
      await this.#trust.forgetPasscode(device);
    } finally {
      this.locked.emit(device);
    }
  }

  /** For when the device has dropped its keys. */
  async forgetKeys({ device, bus, session }: DeviceConnection): Promise<void> {
    await bus.security.forget(session.peer);
    await this.#trust.forgetKeys(device);
    await this.#trust.noteUnknown(device);
  }

  /** Keeps other work from trying a new passcode while `send` is giving it to the device. */
  async whileChangingPasscode(device: Device, send: () => Promise<void>): Promise<void> {
    this.#takingPasscode.add(device);
    try {
      await send();
    } finally {
      this.#takingPasscode.delete(device);
    }
  }

  /** Finds out whether the device has taken an unconfirmed passcode. If not, the old one is used again. */
  confirmPasscode(device: Device): Promise<boolean> {
    return getOrCreate(this.#confirming, device, () =>
      this.#confirm(device).finally(() => this.#confirming.delete(device)),
    );
  }

  attach(device: Device): Promise<Bus> {
    return this.#handshakes.attach(device);
  }

  offerFor(device: Device): object | undefined {
    return this.#offers.current(device);
  }

  async prepare(device: Device): Promise<void> {
    const isInDoubt = this.#trust.unconfirmedOf(device) && !this.#takingPasscode.has(device);
    if (isInDoubt && device.online) await this.confirmPasscode(device);
  }

  async authenticate(connection: DeviceConnection): Promise<void> {
    const { device } = connection;
    const offer = this.#offers.current(device);
    this.#usedSecurely.add(device);
    await this.prepare(device);
    if (offer) {
      offer.proof ??= this.#proveOffer(connection, offer);
      await offer.proof;
    }
    await this.#handshakes.ensure(connection);
  }

  /** A refusal stands, or a stored key would let a wrong passcode pass for right. */
  async #proveOffer(connection: DeviceConnection, offer: PasscodeOffer): Promise<void> {
    try {
      await this.#provePasscode(connection, { passcode: offer.passcode, user: offer.user }, offer);
    } catch (error) {
      this.#refusedOffers.add(offer);
      if (!hasCode(error, ...LOCKED)) offer.proof = undefined;
      throw error;
    }
  }

  async #provePasscode(
    connection: DeviceConnection,
    given: { passcode: string } & RememberOption & UserOption,
    offer?: PasscodeOffer,
  ): Promise<void> {
    const { device } = connection;
    const { passcode, user, remember } = given;
    try {
      const { mechanism } = await this.#handshakes.prove(connection, { passcode, user }, offer);
      if (!usesPasscode(mechanism)) return;
    } catch (error) {
      // A device with no room for a second session cannot be asked. What it has accepted in this run will do.
      if (!hasCode(error, "refused") || !this.#trust.hasAccepted(device, { passcode, user })) throw error;
    }
    await this.#trust.notePasscode(device, passcode, remember);
  }

  async #confirm(device: Device): Promise<boolean> {
    const next = this.#trust.unconfirmedOf(device);
    if (!next) return false;
    this.#connections.retireAll(device);
    try {
      const { mechanism } = await this.#handshakes.proveApart(device, { passcode: next.passcode });
      if (usesPasscode(mechanism)) {
        await this.#trust.notePasscode(device, next.passcode, next.remember);
        return true;
      }
    } catch (error) {
      const isRefused = hasCode(error, "wrong-passcode", "authentication-failed");
      if (!isRefused) throw this.#connections.explain(device, error);
    }
    await this.#trust.setUnconfirmed(device, undefined);
    return false;
  }
}
