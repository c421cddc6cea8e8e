import { answerTimeMs } from "../../base/answer-time.ts";
import { getOrCreate } from "../../base/collections.ts";
import { hasCode, JoyneryError } from "../../base/errors.ts";
import { Bus } from "../../bus/bus.ts";
import type { AttachmentPoint } from "../../router/attachment.ts";
import { usesPasscode } from "../../security/mechanisms.ts";
import { FACTORY_PASSCODE } from "../../services/config/interface.ts";
import type { Connections, DeviceConnection } from "../connections.ts";
import { deviceName, type Device, type DeviceProof } from "../device.ts";
import { explainLocked } from "../explain.ts";
import type { Credentials, Trust } from "./trust.ts";

interface ConnectionState {
  /** What the handshake that is under way tries, in place of what is known of the device. */
  trying?: Credentials;
  /** The latest one. A failure stands, because devices refuse a second try from the same bus name. */
  handshake?: Promise<unknown>;
  /** The device's newest accepted credentials when that handshake began. */
  accepted?: DeviceProof;
}

/** Runs handshakes, so that one with the wrong credentials harms nobody else's work. */
export class Handshakes {
  readonly #states = new WeakMap<Bus, ConnectionState>();
  /** How each device last accepted credentials that a person gave. */
  readonly #accepted = new WeakMap<Device, DeviceProof>();

  constructor(
    private readonly router: AttachmentPoint,
    private readonly connections: Connections,
    private readonly trust: Trust,
    private readonly timeoutMs: number,
  ) {}

  async attach(device: Device): Promise<Bus> {
    const state: ConnectionState = {};
    const security = this.trust.securityFor(device, () => state.trying);
    const usualMs = this.timeoutMs;
    const bus = await Bus.attach(this.router, {
      security,
      // Clients share this bus, and each may have a limit of its own.
      get timeoutMs() {
        return answerTimeMs() ?? usualMs;
      },
    });
    this.#states.set(bus, state);
    return bus;
  }

  /** Authenticates the connection with a stored key or a known passcode. Once that is done, it costs nothing. */
  async ensure(connection: DeviceConnection): Promise<void> {
    const state = this.#stateOf(connection);
    const earlier = state.handshake;
    await earlier;
    // Another caller may have begun one meanwhile.
    if (state.handshake === earlier) {
      const proof = proofOf(connection);
      const isOutdated = proof !== undefined && this.#isOutdated(connection, proof);
      if (!earlier || !proof || isOutdated) state.handshake = this.#withKnown(connection, isOutdated);
    }
    await state.handshake;
  }

  /**
   * Proves credentials, even if a stored key would do. A refusal spoils a connection, so one that others use is
   * left alone, and a second session lasts for the handshake. Work under the same `offer` does not count as others.
   */
  async prove(connection: DeviceConnection, given: Credentials, offer?: object): Promise<DeviceProof> {
    const { connections } = this;
    const state = this.#stateOf(connection);
    const isSound = state.handshake === undefined || proofOf(connection) !== undefined;
    if (!isSound || connections.hasOtherUsers(connection, offer)) {
      return this.proveApart(connection.device, given);
    }
    const proving = this.#withGiven(connection, given);
    state.handshake = proving;
    return connections.reserve(connection, proving);
  }

  proveApart(device: Device, given: Credentials): Promise<DeviceProof> {
    return this.connections.useApart(device, (connection) => this.#withGiven(connection, given));
  }

  forget(device: Device): void {
    this.#accepted.delete(device);
  }

  #stateOf({ bus }: DeviceConnection): ConnectionState {
    return getOrCreate(this.#states, bus, (): ConnectionState => ({}));
  }

  /** Whether the person has since given something that may open more, such as another user's password. */
  #isOutdated(connection: DeviceConnection, proof: DeviceProof): boolean {
    const accepted = this.#accepted.get(connection.device);
    if (!accepted || accepted === this.#stateOf(connection).accepted) return false;
    return (
      usesPasscode(accepted.mechanism) !== usesPasscode(proof.mechanism) ||
      accepted.user !== proof.user ||
      accepted.certificate !== proof.certificate
    );
  }

  async #withKnown(connection: DeviceConnection, fresh: boolean): Promise<void> {
    const { device } = connection;
    this.#stateOf(connection).accepted = this.#accepted.get(device);
    await this.trust.refresh();
    const tried = this.trust.passcodeOf(device);
    try {
      await this.#run(connection, fresh);
    } catch (error) {
      if (!isRefusal(error)) throw error;
      const wasRemembered = error.code === "wrong-passcode" && this.trust.noteRefused(device, tried);
      await this.trust.noteUnknown(device);
      if (!wasRemembered) throw this.#explain(device, error);
      const message = `${deviceName(device)} no longer takes its remembered passcode.`;
      throw new JoyneryError("passcode-required", message, { cause: error });
    }
  }

  async #withGiven(connection: DeviceConnection, given: Credentials): Promise<DeviceProof> {
    const { device } = connection;
    const state = this.#stateOf(connection);
    await this.trust.refresh();
    state.trying = given;
    try {
      const proof = await this.#run(connection, true);
      this.trust.noteAccepted(device, given, proof);
      this.#accepted.set(device, proof);
      return proof;
    } catch (error) {
      if (!isRefusal(error)) throw error;
      // A typing mistake says nothing about the keys and passcodes that are known.
      if (given.passcode === FACTORY_PASSCODE) await this.trust.noteUnknown(device);
      throw this.#explain(device, error);
    } finally {
      state.trying = undefined;
    }
  }

  async #run(connection: DeviceConnection, fresh: boolean): Promise<DeviceProof> {
    const { device, bus, session } = connection;
    try {
      const mechanism = await bus.security.authenticate(session.peer, { fresh });
      const proof = proofOf(connection) ?? { mechanism };
      await this.trust.noteAuthenticated(device, proof);
      return proof;
    } catch (error) {
      this.connections.retire(connection);
      throw error;
    }
  }

  #explain(device: Device, error: JoyneryError): JoyneryError {
    return explainLocked(error, deviceName(device), this.trust.stateOf(device).challenge);
  }
}

const proofOf = ({ bus, session }: DeviceConnection): DeviceProof | undefined =>
  bus.security.proofOf(session.peer);

const isRefusal = (error: unknown): error is JoyneryError =>
  hasCode(error, "wrong-passcode", "passcode-required", "logon-required");
