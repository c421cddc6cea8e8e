/** Why a paired browser is refused. Only a `secret` depends on the connection: it is allowed over TLS. */
export const REFUSALS = {
  secret:
    "Passcodes and passwords are sent only over an encrypted connection, and this one is not. Use the computer that runs Joynery, or give Joynery a certificate.",
  files: "A paired browser cannot name files on the computer that runs Joynery.",
  sound: "A paired browser cannot use the sound inputs and outputs of the computer that runs Joynery.",
  wifi: "A paired browser cannot switch the Wi-Fi of the computer that runs Joynery.",
  pairing: "A paired browser cannot pair, list or revoke browsers.",
  mode: "A paired browser cannot enter or leave the demo house.",
  network: "A paired browser cannot use the network settings and tools of the computer that runs Joynery.",
  owner: "This can be done only on the computer that runs Joynery.",
} as const;

export type Verdict = "allowed" | keyof typeof REFUSALS;
