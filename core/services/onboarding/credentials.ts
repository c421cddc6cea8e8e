import { JoyneryError } from "../../base/errors.ts";

export const WifiAuth = {
  WPA2_AUTO: -3,
  WPA_AUTO: -2,
  ANY: -1,
  OPEN: 0,
  WEP: 1,
  WPA_TKIP: 2,
  WPA_CCMP: 3,
  WPA2_TKIP: 4,
  WPA2_CCMP: 5,
  WPS: 6,
} as const;
export type WifiAuth = keyof typeof WifiAuth;
export const WIFI_AUTHS = Object.keys(WifiAuth) as WifiAuth[];

export interface WifiNetwork {
  readonly ssid: string;
  readonly auth: WifiAuth;
}

export interface WifiCredentials extends WifiNetwork {
  readonly password: string;
}

const MAX_SSID_BYTES = 32;
const WEP_TEXT_LENGTHS = [5, 13, 16];

const isHex = (text: string): boolean => /^([0-9a-f]{2})*$/i.test(text);

const isWepHexKey = (key: string): boolean => isHex(key) && WEP_TEXT_LENGTHS.includes(key.length / 2);

/** Throws if no network could have this name and password. */
export function checkCredentials({ ssid, auth, password }: WifiCredentials): void {
  const nameBytes = Buffer.byteLength(ssid);
  const problem =
    nameBytes === 0 || nameBytes > MAX_SSID_BYTES
      ? `A network name has 1 to ${MAX_SSID_BYTES} bytes.`
      : passwordProblem(auth, password);
  if (problem) throw new JoyneryError("invalid-value", problem);
}

function passwordProblem(auth: WifiAuth, password: string): string | undefined {
  const bytes = Buffer.byteLength(password);
  const unless = (isValid: boolean, rule: string): string | undefined => (isValid ? undefined : rule);
  switch (auth) {
    case "OPEN":
      return unless(bytes === 0, "An open network has no password.");
    case "ANY":
      return unless(bytes <= 64, "A Wi-Fi password has at most 64 characters.");
    case "WPS":
      return unless(/^\d{8}$/.test(password), "A WPS PIN has 8 digits.");
    case "WEP":
      return unless(
        WEP_TEXT_LENGTHS.includes(bytes) || isWepHexKey(password),
        "A WEP key has 5, 13 or 16 characters, or 10, 26 or 32 hexadecimal digits.",
      );
    default:
      return unless(
        (bytes >= 8 && bytes <= 63) || (bytes === 64 && isHex(password)),
        "A WPA password has 8 to 63 characters, or 64 hexadecimal digits.",
      );
  }
}

/** Passwords travel as hex, which the specification does not mention. A WEP key may be hex already. */
export function encodePassword({ auth, password }: WifiCredentials): string {
  return auth === "WEP" && isWepHexKey(password) ? password : Buffer.from(password).toString("hex");
}

export function decodePassword(auth: WifiAuth, sent: string): string {
  if (auth === "WEP") return sent;
  if (!isHex(sent)) throw new JoyneryError("invalid-value", "The passphrase is not hexadecimal.");
  return Buffer.from(sent, "hex").toString();
}
