import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { getOrCreate } from "../../base/collections.ts";
import { Emitter } from "../../base/emitter.ts";
import { messageOf } from "../../base/errors.ts";
import type { Keychain } from "../../base/json-file.ts";
import type { Warn } from "../../base/log.ts";
import { SerialQueue } from "../../base/serial-queue.ts";
import type { PeerCertificate } from "../../security/certificates.ts";
import { FileKeyStore } from "../../security/file-key-store.ts";
import { MemoryKeyStore, type KeyStore } from "../../security/key-store.ts";
import { usesCertificate, usesPasscode } from "../../security/mechanisms.ts";
import type { CredentialRequest, SecurityOptions } from "../../security/options.ts";
import { FACTORY_PASSCODE } from "../../services/config/interface.ts";
import { storedIdOf, type Challenge, type Device, type DeviceProof, type PasscodeState } from "../device.ts";
import { OwnIdentities } from "./own-identities.ts";
import { RememberedPasscodes } from "./remembered-passcodes.ts";
import { allowedMechanisms, secretWanted } from "./trust-policy.ts";
import { TrustRecords, type TrustRecord } from "./trust-records.ts";

export interface NewPasscode {
  readonly passcode: string;
  readonly remember: boolean;
}

/** What a person has given, and the device has yet to accept. */
export interface Credentials {
  readonly passcode?: string;
  readonly user?: string;
  /** The fingerprint of the certificate that the device is to show. */
  readonly certificate?: string;
  /** Offers only ECDHE_NULL, so the device can neither show a PIN nor count a wrong passcode. */
  readonly isAnonymous?: boolean;
}

/** What the controller knows for authenticating devices. A passcode is written down only on request. */
export class Trust {
  /** What `stateOf` says of the device may have changed. */
  readonly changed = new Emitter<Device>();
  /** Passcodes that devices have accepted in this run. */
  readonly #passcodes = new WeakMap<Device, string>();
  readonly #unconfirmed = new WeakMap<Device, NewPasscode>();
  /** Not offered again, but not erased either: whoever refused it may not be the real device. */
  readonly #refused = new WeakMap<Device, string>();
  readonly #users = new WeakMap<Device, string>();
  readonly #challenges = new WeakMap<Device, Challenge>();
  /** Certificates that were trusted in this run. Twins have one each, and the file has room for only one. */
  readonly #certificates = new WeakMap<Device, string>();
  readonly #handshakes = new WeakMap<Device, SerialQueue>();
  readonly #identities = new OwnIdentities();
  readonly #remembered = new RememberedPasscodes();
  readonly #records = new TrustRecords();

  /** Without a folder nothing is stored. */
  static async open(dataDir: string | undefined, warn: Warn, keychain?: Keychain): Promise<Trust> {
    if (dataDir === undefined) return new Trust(new MemoryKeyStore(), warn);
    // Two files, because the command line cannot open what the app's keychain has encrypted.
    const path = join(dataDir, keychain ? "keys.encrypted" : "keys.json");
    const trust = new Trust(await FileKeyStore.open(path, { warn, keychain }), warn);
    trust.#identities.keepIn(dataDir, warn, keychain);
    await trust.#records.keepIn(dataDir, warn);
    await trust.#remembered.keepIn(dataDir, warn, keychain);
    return trust;
  }

  private constructor(
    private readonly keyStore: FileKeyStore | MemoryKeyStore,
    private readonly warn: Warn,
  ) {}

  /** Another process may have been given a proof, or have remembered a passcode. */
  async refresh(): Promise<void> {
    await this.#orWarn(Promise.all([this.#records.refresh(), this.#remembered.refresh()]));
  }

  /** While `trying` gives credentials, handshakes use those in place of the known ones. */
  securityFor(device: Device, trying: () => Credentials | undefined = () => undefined): SecurityOptions {
    let offered: string | undefined;
    const user = (): string | undefined => trying()?.user || this.#userOf(device);
    const wantsLogon = (request: CredentialRequest): boolean =>
      this.#noteChallenge(device, request, user()) === "logon";
    // Whoever starts a handshake with us is shown nothing: under SRP and PIN, it could guess offline.
    const isInitiator = ({ role }: CredentialRequest): boolean => role === "initiator";
    return {
      mechanisms: () =>
        allowedMechanisms(this.#recordOf(device)).filter(
          (each) => each === "ECDHE_NULL" || !trying()?.isAnonymous,
        ),
      user: (request) => (wantsLogon(request) ? user() : undefined),
      passcode: (request) => {
        if (!isInitiator(request)) return undefined;
        const isLogon = request.mechanism === "SRP_LOGON";
        if (wantsLogon(request) !== isLogon) return undefined;
        offered = trying()?.passcode ?? this.passcodeOf(device);
        return offered;
      },
      // A certificate is the last resort: it is the only way in that asks the person to judge something.
      identity: (request) =>
        isInitiator(request) && request.offered.every(usesCertificate) && usesCertificate(request.mechanism)
          ? this.#identities.get(request.mechanism)
          : undefined,
      trust: (certificate) => this.#isTrusted(device, certificate, trying()?.certificate),
      keyStore: this.#keyStoreFor(device, () => offered),
    };
  }

  stateOf(device: Device): PasscodeState {
    const { isFactory, keys, proof } = this.#recordOf(device);
    const isRemembered = this.#remembered.get(storedIdOf(device)) !== undefined;
    const hasKey = keys.some((slot) => this.keyStore.has(slot));
    return { isFactory, isRemembered, hasKey, proof, challenge: this.#challenges.get(device) };
  }

  /** Whether a handshake can be expected to succeed without the person. */
  knowsWayIn(device: Device): boolean {
    const { hasKey, proof } = this.stateOf(device);
    const needsNoSecret = proof !== undefined && !usesPasscode(proof.mechanism);
    return hasKey || needsNoSecret || this.passcodeOf(device) !== undefined;
  }

  passcodeOf(device: Device): string | undefined {
    const remembered = this.#remembered.get(storedIdOf(device));
    return this.#passcodes.get(device) ?? (remembered === this.#refused.get(device) ? undefined : remembered);
  }

  /** Keeps what the device has accepted until the controller closes. */
  noteAccepted(device: Device, { passcode, user }: Credentials, proof: DeviceProof): void {
    if (proof.certificate) this.#certificates.set(device, proof.certificate);
    if (passcode === undefined || !usesPasscode(proof.mechanism)) return;
    this.#passcodes.set(device, passcode);
    if (user) this.#users.set(device, user);
  }

  /** In this run. */
  hasAccepted(device: Device, { passcode, user }: Credentials): boolean {
    return passcode === this.#passcodes.get(device) && (!user || user === this.#userOf(device));
  }

  /** The device has this passcode. Unless told, it stays remembered only if it is the one that was. */
  async notePasscode(device: Device, passcode: string, remember?: boolean): Promise<void> {
    const id = storedIdOf(device);
    this.#passcodes.set(device, passcode);
    this.#unconfirmed.delete(device);
    this.#refused.delete(device);
    const isStored = [this.#remembered.get(id), this.#remembered.get(id, "unconfirmed")].includes(passcode);
    const isWanted = remember ?? isStored;
    await this.#record(device, { isFactory: passcode === FACTORY_PASSCODE });
    const storing = this.#remembered.set(id, isWanted ? passcode : undefined);
    // Unless the person's wish depends on it, this is only tidying up.
    await (isWanted === isStored ? this.#orWarn(storing) : storing);
    this.changed.emit(device);
  }

  async noteAuthenticated(device: Device, proof: DeviceProof): Promise<void> {
    // A connection from before the device proved more must not lower the record.
    if (!allowedMechanisms(this.#recordOf(device)).includes(proof.mechanism)) return;
    await this.#record(device, proof.mechanism === "ECDHE_NULL" ? { proof } : { proof, isProven: true });
  }

  /** Tells whether it was the remembered one, which nobody had typed. */
  noteRefused(device: Device, passcode: string | undefined): boolean {
    const wasTyped = this.#passcodes.get(device) === passcode;
    if (wasTyped) this.#passcodes.delete(device);
    this.#users.delete(device);
    if (passcode === undefined || passcode !== this.#remembered.get(storedIdOf(device))) return false;
    this.#refused.set(device, passcode);
    return !wasTyped;
  }

  /** What was proved of its passcode no longer holds. */
  noteUnknown(device: Device): Promise<void> {
    return this.#record(device, { isFactory: false });
  }

  /** A new passcode that was sent, and of which it is not known whether the device took it. */
  unconfirmedOf(device: Device): NewPasscode | undefined {
    const stored = this.#remembered.get(storedIdOf(device), "unconfirmed");
    return this.#unconfirmed.get(device) ?? (stored ? { passcode: stored, remember: true } : undefined);
  }

  /** One that is to be remembered is stored beside the old one, so that a crash loses neither. */
  async setUnconfirmed(device: Device, next: NewPasscode | undefined): Promise<void> {
    const id = storedIdOf(device);
    const storing = this.#remembered.set(
      id,
      this.#remembered.get(id),
      next?.remember ? next.passcode : undefined,
    );
    await (next ? storing : this.#orWarn(storing));
    if (next) this.#unconfirmed.set(device, next);
    else this.#unconfirmed.delete(device);
  }

  /** Drops its keys and the passcode that was typed. A remembered one stays. */
  async forgetKeys(device: Device): Promise<void> {
    this.#passcodes.delete(device);
    for (const slot of this.#recordOf(device).keys) await this.keyStore.set(slot, undefined);
    await this.#record(device, { keys: [] });
  }

  /** Its passcode must be typed again, or its certificate trusted again. Fails if either is still on disk. */
  async forgetPasscode(device: Device): Promise<void> {
    const id = storedIdOf(device);
    for (const held of [this.#certificates, this.#users, this.#unconfirmed, this.#passcodes]) {
      held.delete(device);
    }
    await this.refresh();
    const { proof, keys } = this.#recordOf(device);
    try {
      if (proof?.certificate) await this.#records.set(id, { isProven: false, proof: undefined });
      await this.#remembered.set(id, undefined);
      if (this.keyStore instanceof FileKeyStore) await this.keyStore.erase(keys);
      else for (const slot of keys) this.keyStore.set(slot, undefined);
      await this.#records.set(id, { keys: [] });
    } finally {
      this.changed.emit(device);
    }
  }

  async forgetDevice(device: Device): Promise<void> {
    await this.forgetPasscode(device);
    await this.#records.set(storedIdOf(device), { isProven: false, isFactory: false, proof: undefined });
  }

  /** A peer chooses its own GUID, so a key is filed under the device too: one cannot pass for another. */
  #keyStoreFor(device: Device, offeredPasscode: () => string | undefined): KeyStore {
    const { keyStore } = this;
    const slot = (peerGuid: string): string => storedIdOf(device, peerGuid);
    return {
      guid: () => keyStore.guid(),
      get: async (peerGuid) => {
        const secret = await keyStore.get(slot(peerGuid));
        if (!secret || (secret.certificate && secret.certificate !== this.#certificateOf(device))) {
          return undefined;
        }
        // A key from before they were listed must be there to forget, too.
        await this.#record(device, { keys: [slot(peerGuid)] });
        return secret;
      },
      set: async (peerGuid, secret) => {
        await keyStore.set(slot(peerGuid), secret);
        if (!secret) return;
        // A new key is the proof of the passcode that was offered for it.
        const isFactory = offeredPasscode() === FACTORY_PASSCODE;
        await this.#record(device, { keys: [slot(peerGuid)], isProven: true, isFactory, proof: secret });
      },
      clear: () => keyStore.clear(),
      exclusively: (_, handshake) =>
        getOrCreate(this.#handshakes, device, () => new SerialQueue()).run(() =>
          keyStore instanceof FileKeyStore
            ? keyStore.exclusively(storedIdOf(device), handshake)
            : handshake(),
        ),
    };
  }

  #userOf(device: Device): string | undefined {
    return this.#users.get(device) ?? this.#recordOf(device).proof?.user;
  }

  #certificateOf(device: Device): string | undefined {
    return this.#certificates.get(device) ?? this.#recordOf(device).proof?.certificate;
  }

  /** Notes, for clients, which secret this handshake calls for. */
  #noteChallenge(
    device: Device,
    { offered }: CredentialRequest,
    user: string | undefined,
  ): Challenge["kind"] {
    const kind = secretWanted(offered, user !== undefined);
    this.#setChallenge(device, { kind });
    return kind;
  }

  #isTrusted(device: Device, certificate: PeerCertificate, given: string | undefined): boolean {
    const { fingerprint, subject, isCurrent } = certificate;
    const earlier = this.#recordOf(device).proof?.certificate;
    const isChanged = earlier !== undefined && earlier !== fingerprint;
    this.#setChallenge(device, { kind: "certificate", fingerprint, subject, isCurrent, isChanged });
    return fingerprint === (given ?? this.#certificateOf(device));
  }

  #setChallenge(device: Device, challenge: Challenge): void {
    if (isDeepStrictEqual(challenge, this.#challenges.get(device))) return;
    this.#challenges.set(device, challenge);
    this.changed.emit(device);
  }

  #recordOf(device: Device): TrustRecord {
    return this.#records.get(storedIdOf(device));
  }

  async #record(device: Device, change: Partial<TrustRecord>): Promise<void> {
    const before = this.#recordOf(device);
    await this.#orWarn(this.#records.set(storedIdOf(device), change));
    if (!isDeepStrictEqual(before, this.#recordOf(device))) this.changed.emit(device);
  }

  /** A full disk must not keep the person from their devices. */
  async #orWarn(work: Promise<unknown>): Promise<void> {
    await work.catch((error: unknown) => this.warn(messageOf(error)));
  }
}
