import { JoyneryError } from "../base/errors.ts";
import type { Clock } from "../net/clock.ts";
import type { Awaitable } from "../rpc/interface.ts";
import type { Identity, PeerCertificate } from "./certificates.ts";
import { MemoryKeyStore, type KeyStore } from "./key-store.ts";
import { isEcdhe, MECHANISMS, PASSCODE_MECHANISMS, type Mechanism, type Passcode } from "./mechanisms.ts";
import { NEWEST_AUTH_VERSION, type Versions } from "./versions.ts";

/** The initiator is the side that starts the handshake, usually by making the first secure call. */
export type Role = "initiator" | "responder";

export interface CredentialRequest {
  /** The peer's unique name. */
  readonly peer: string;
  /** Our own role in the handshake. */
  readonly role: Role;
  readonly mechanism: Mechanism;
  /** The mechanisms that both sides have, as far as the peer has said. */
  readonly offered: readonly Mechanism[];
  /** Counts from 1, for each mechanism of a handshake. */
  readonly attempt: number;
  /** Under SRP_LOGON, whose password is wanted. */
  readonly user?: string;
}

export interface AuthenticationOutcome {
  readonly peer: string;
  readonly role: Role;
  /** Missing if the handshake failed as a whole, and not in one attempt. */
  readonly mechanism?: Mechanism;
  /** Missing after a success. */
  readonly error?: Error;
}

/** `altered` also covers a message under a key that has since been replaced. */
export type ViolationReason = "unencrypted" | "unauthenticated" | "expired" | "altered" | "replayed";

export interface Violation {
  readonly reason: ViolationReason;
  /** What the message claims. */
  readonly sender: string;
  readonly path?: string;
  readonly interface?: string;
  readonly member?: string;
}

export interface SecurityOptions {
  /**
   * Unless given: ECDHE_SPEKE, ECDHE_PSK and SRP_KEYX; SRP_LOGON with `user`; ECDHE_ECDSA with `identity`.
   * ECDHE_NULL, PIN_KEYX and RSA_KEYX are weak, and used only if listed. A function is asked each time.
   */
  mechanisms?: readonly Mechanism[] | (() => readonly Mechanism[]);
  /** The passcode, PIN or password. Undefined passes the mechanism over. */
  passcode?(request: CredentialRequest): Awaitable<Passcode | undefined>;
  /** The name to log on with, under SRP_LOGON. */
  user?(request: CredentialRequest): Awaitable<string | undefined>;
  /** Our key and certificate: P-256 for ECDHE_ECDSA, RSA for RSA_KEYX. */
  identity?(request: CredentialRequest): Awaitable<Identity | undefined>;
  /** Whether to accept a peer's certificate. Without this, none is. */
  trust?(certificate: PeerCertificate, request: CredentialRequest): Awaitable<boolean>;
  /** How often we try each mechanism before a call fails: once, unless given. A peer gets at least 3 tries. */
  attempts?: number;
  /** How long a proof lasts. For ever, unless given. */
  keyLifetimeMs?: number;
  /** Where master secrets are kept between conversations. In memory unless given. */
  keyStore?: KeyStore;
  onComplete?(outcome: AuthenticationOutcome): void;
  /** A message was refused. */
  onViolation?(violation: Violation): void;
  /** The highest authentication version to offer, from 1 to 4. */
  authVersion?: number;
  /** At authentication version 1, a 1 here derives keys as the small devices of 2014 did. */
  keyVersion?: 0 | 1;
}

/** The options, checked and with their defaults. */
export class SecuritySettings {
  readonly keyStore: KeyStore;
  readonly attempts: number;
  readonly versions: Versions;

  constructor(
    readonly options: SecurityOptions,
    readonly clock: Clock,
  ) {
    const { attempts = 1, authVersion = NEWEST_AUTH_VERSION, keyVersion = 0, keyLifetimeMs = 1 } = options;
    check(Number.isInteger(attempts) && attempts >= 1, "attempts must be a whole number from 1.");
    check([1, 2, 3, 4].includes(authVersion), "authVersion must be 1, 2, 3 or 4.");
    check(keyLifetimeMs > 0, "keyLifetimeMs must be above 0.");
    for (const name of this.#listed()) check(MECHANISMS.includes(name), `${name} is not a mechanism.`);
    this.keyStore = options.keyStore ?? new MemoryKeyStore();
    this.attempts = attempts;
    this.versions = { authVersion, keyVersion: authVersion === 1 ? keyVersion : 0 };
  }

  allows(mechanism: Mechanism): boolean {
    return this.#listed().includes(mechanism);
  }

  /** The allowed mechanisms that exist at a version, the best first. */
  mechanismsAt({ authVersion }: Versions): Mechanism[] {
    return MECHANISMS.filter((each) => this.allows(each) && (authVersion > 1 || !isEcdhe(each)));
  }

  /** Unix milliseconds, or undefined for never. */
  expiryAfter(ms = this.options.keyLifetimeMs ?? Infinity): number | undefined {
    return Number.isFinite(ms) ? this.clock.wallTime() + ms : undefined;
  }

  hasExpired({ expiresAt = Infinity }: { expiresAt?: number }): boolean {
    return this.clock.wallTime() >= expiresAt;
  }

  /** The stored secret, if it may still be used. */
  async secretOf(peerGuid: string) {
    const stored = await this.keyStore.get(peerGuid);
    return stored && this.allows(stored.mechanism) && !this.hasExpired(stored) ? stored : undefined;
  }

  #listed(): readonly Mechanism[] {
    const { mechanisms, user, identity } = this.options;
    if (mechanisms) return typeof mechanisms === "function" ? mechanisms() : mechanisms;
    return [
      ...PASSCODE_MECHANISMS,
      ...(user ? (["SRP_LOGON"] as const) : []),
      ...(identity ? (["ECDHE_ECDSA"] as const) : []),
    ];
  }
}

function check(isValid: boolean, problem: string): void {
  if (!isValid) throw new JoyneryError("invalid-value", `Security options: ${problem}`);
}
