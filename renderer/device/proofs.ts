import type { DeviceSummary } from "../../core/api/types.ts";

type Proof = NonNullable<NonNullable<DeviceSummary["passcode"]>["proof"]>;

const BY_PASSCODE = { title: "Authenticated by passcode" };

/** Each mechanism in a person's words. */
export const PROOFS: Record<Proof["mechanism"], { title: string; caveat?: string }> = {
  ECDHE_SPEKE: BY_PASSCODE,
  ECDHE_PSK: BY_PASSCODE,
  SRP_KEYX: BY_PASSCODE,
  SRP_LOGON: { title: "Authenticated by user name and password" },
  ECDHE_ECDSA: { title: "Authenticated by certificate" },
  RSA_KEYX: {
    title: "Authenticated by certificate",
    caveat: "This way is old, and the device’s key may be weak.",
  },
  PIN_KEYX: { title: "Authenticated by PIN", caveat: "Anyone on the network can work out a short PIN." },
  ECDHE_NULL: { title: "Encrypted, but not authenticated", caveat: "Anyone could pose as this device." },
};

export function describeProof({ mechanism, user }: Proof): string {
  return [user ? `As ${user}, with ${mechanism}.` : `With ${mechanism}.`, PROOFS[mechanism].caveat]
    .join(" ")
    .trim();
}
