import { JoyneryError } from "../base/errors.ts";
import { defineInterface, type Awaitable } from "../rpc/interface.ts";
import type { KeyStore } from "./key-store.ts";

/** The suite id of each mechanism, the best first. */
export const SUITES = {
  ECDHE_SPEKE: 0x0040_0008,
  ECDHE_PSK: 0x0040_0002,
  SRP_KEYX: 0x0008_0000,
  ECDHE_NULL: 0x0040_0001,
} as const;

export type Mechanism = keyof typeof SUITES;
export type EcdheMechanism = Exclude<Mechanism, "SRP_KEYX">;

export const MECHANISMS = Object.keys(SUITES) as Mechanism[];
export const PASSCODE_MECHANISMS = MECHANISMS.filter((mechanism) => mechanism !== "ECDHE_NULL");

export const OLDEST_AUTH_VERSION = 2;
export const NEWEST_AUTH_VERSION = 4;

export type Passcode = string | Uint8Array;

export interface SecurityOptions {
  /** ECDHE_NULL encrypts without proving anything, so it is left out unless listed. A function is asked each time. */
  mechanisms?: readonly Mechanism[] | (() => readonly Mechanism[]);
  /** The passcode for a peer, or undefined if there is none. */
  passcode?: (request: { peer: string; mechanism: Mechanism }) => Awaitable<Passcode | undefined>;
  /** Where master secrets are kept between conversations. In memory unless given. */
  keyStore?: KeyStore;
  /** The highest authentication version to offer: 2, 3 or 4. */
  authVersion?: number;
}

export interface SecuritySettings extends Required<Omit<SecurityOptions, "mechanisms">> {
  allows(mechanism: Mechanism): boolean;
}

export const failed = (reason: string): JoyneryError => new JoyneryError("authentication-failed", reason);

export const Authentication = defineInterface("org.alljoyn.Bus.Peer.Authentication", {
  methods: {
    ExchangeGuids: { in: { guid: "s", version: "u" }, out: { guid: "s", version: "u" } },
    GenSessionKey: {
      in: { initiatorGuid: "s", responderGuid: "s", nonce: "s" },
      out: { nonce: "s", verifier: "s" },
    },
    ExchangeSuites: { in: { suites: "au" }, out: { suites: "au" } },
    KeyExchange: { in: { suite: "u", publicKey: "v" }, out: { suite: "u", publicKey: "v" } },
    KeyAuthentication: { in: { proof: "v" }, out: { proof: "v" } },
    AuthChallenge: { in: { line: "s" }, out: { line: "s" } },
    ExchangeGroupKeys: { in: { key: "ay" }, out: { key: "ay" } },
  },
});
