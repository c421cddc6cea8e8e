import { JoyneryError } from "../base/errors.ts";
import { defineInterface } from "../rpc/interface.ts";

/** The suite id of each mechanism, the best first. */
export const SUITES = {
  ECDHE_ECDSA: 0x0040_0004,
  ECDHE_SPEKE: 0x0040_0008,
  ECDHE_PSK: 0x0040_0002,
  SRP_KEYX: 0x0008_0000,
  SRP_LOGON: 0x0010_0000,
  RSA_KEYX: 0x0020_0000,
  PIN_KEYX: 0x0004_0000,
  ECDHE_NULL: 0x0040_0001,
} as const;

export type Mechanism = keyof typeof SUITES;
export type EcdheMechanism = Extract<Mechanism, `ECDHE_${string}`>;
/** These are older, and run as lines of SASL. */
export type SaslMechanism = Exclude<Mechanism, EcdheMechanism>;
export type CertificateMechanism = "ECDHE_ECDSA" | "RSA_KEYX";

export const MECHANISMS = Object.keys(SUITES) as Mechanism[];
/** The mechanisms that need only a passcode, and do not give it away to someone who merely listens. */
export const PASSCODE_MECHANISMS: readonly Mechanism[] = ["ECDHE_SPEKE", "ECDHE_PSK", "SRP_KEYX"];

export const isEcdhe = (mechanism: Mechanism): mechanism is EcdheMechanism => mechanism.startsWith("ECDHE_");

export const usesCertificate = (mechanism: Mechanism): mechanism is CertificateMechanism =>
  mechanism === "ECDHE_ECDSA" || mechanism === "RSA_KEYX";

/** A PIN and a password count as passcodes. */
export const usesPasscode = (mechanism: Mechanism): boolean =>
  mechanism !== "ECDHE_NULL" && !usesCertificate(mechanism);

export type Passcode = string | Uint8Array;

export const failed = (reason: string): JoyneryError => new JoyneryError("authentication-failed", reason);

const MANIFESTS = "a(ua(ssa(syy))saysay)";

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
    SendManifest: { in: { rules: "a(ssa(syy))" }, out: { rules: "a(ssa(syy))" } },
    SendManifests: { in: { manifests: MANIFESTS }, out: { manifests: MANIFESTS } },
    SendMemberships: { in: { code: "y", chain: "a(yay)" }, out: { code: "y", chain: "a(yay)" } },
  },
});
