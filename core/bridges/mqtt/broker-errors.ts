// Why the broker cannot be used, in a person's words. None of them quotes the password.
import type { MqttConfig } from "../../api/bridge-contract.ts";
import { JoyneryError, messageOf, systemCode } from "../../base/errors.ts";

/** The reason codes of MQTT 3.1.1 and of MQTT 5. */
const WRONG_VERSION = [1, 132];
const WRONG_LOGIN = [4, 5, 134, 135];
const MALFORMED_PACKET = 129;

const UNTRUSTED = /SELF_SIGNED|UNABLE_TO_(GET_ISSUER|VERIFY)|CERT_(UNTRUSTED|SIGNATURE)|INVALID_CA/;

const reasonCodeOf = (error: unknown): number =>
  error instanceof Error && "code" in error && typeof error.code === "number" ? error.code : 0;

/** Its code is `disconnected` if another version of MQTT may help, as old brokers just hang up on a new one. */
export function explainBrokerError(error: unknown, config: MqttConfig): JoyneryError {
  const { url, username, password } = config;
  const reason = reasonCodeOf(error);
  const code = systemCode(error) ?? "";
  if (WRONG_LOGIN.includes(reason)) {
    const wanted = username === undefined ? "a user and a password" : `a password for ${username}`;
    const isGiven = username !== undefined && password !== undefined;
    const problem = isGiven ? `does not accept the user ${username} with this password` : `wants ${wanted}`;
    return new JoyneryError("authentication-failed", `The broker at ${url} ${problem}.`);
  }
  if (WRONG_VERSION.includes(reason) || reason === MALFORMED_PACKET) {
    return new JoyneryError("disconnected", `What answers at ${url} speaks neither MQTT 5 nor 3.1.1.`);
  }
  if (code === "ECONNRESET" || code === "EPIPE") return hungUp(config);
  const certificate = certificateProblem(code, config);
  if (certificate) {
    return new JoyneryError(
      "untrusted-certificate",
      `The certificate of the broker at ${url} ${certificate}`,
    );
  }
  return new JoyneryError(
    "unreachable",
    networkProblem(code, url) ?? `Cannot use the broker at ${url}: ${messageOf(error)}.`,
  );
}

export function hungUp({ url }: MqttConfig): JoyneryError {
  const advice = "Check the port, and whether it takes TLS (mqtts://) or not (mqtt://).";
  return new JoyneryError("disconnected", `The broker at ${url} hung up without an answer. ${advice}`);
}

function certificateProblem(code: string, { url, authority }: MqttConfig): string | undefined {
  if (code === "ERR_TLS_CERT_ALTNAME_INVALID") {
    return `is not made out to ${new URL(url).hostname}. Use the name that it has.`;
  }
  if (code === "CERT_HAS_EXPIRED") return "has expired.";
  if (code === "CERT_NOT_YET_VALID") return "is not valid yet. Check this computer's clock.";
  if (!UNTRUSTED.test(code)) return undefined;
  return authority
    ? "is not trusted: the given authority has not signed it."
    : "is not trusted. Give the certificate of the authority that signed it.";
}

function networkProblem(code: string, url: string): string | undefined {
  switch (code) {
    case "ECONNREFUSED":
      return `The connection to ${url} was refused. Check that the broker is running, and its port.`;
    case "ENOTFOUND":
    case "EAI_AGAIN":
      return `No computer named ${new URL(url).hostname} was found. Check the name, or give the broker's IP address.`;
    case "EHOSTUNREACH":
    case "ENETUNREACH":
    case "ETIMEDOUT":
      return `The broker at ${url} cannot be reached. Check that its computer is on, and on this network.`;
    case "EPROTO":
    case "ERR_SSL_WRONG_VERSION_NUMBER":
      return `The broker at ${url} does not speak TLS on that port.`;
    default:
      return undefined;
  }
}
