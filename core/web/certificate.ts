import { createPrivateKey, X509Certificate } from "node:crypto";
import { createSecureContext, type SecureContext } from "node:tls";
import { fileError, JoyneryError, messageOf } from "../base/errors.ts";
import { readAtMost } from "../base/read-at-most.ts";
import { decodeText } from "../base/text.ts";
import type { RemoteSettings } from "./settings.ts";

const MAX_BYTES = 2 ** 20;

export interface Certificate {
  readonly context: SecureContext;
  readonly x509: X509Certificate;
}

async function readPem(path: string): Promise<string> {
  const bytes = await readAtMost(path, MAX_BYTES).catch((error: unknown) => {
    throw fileError("read", path, error);
  });
  return bytes ? decodeText(bytes).replace(/\r\n?/g, "\n") : "";
}

export async function loadCertificate(
  files: NonNullable<RemoteSettings["certificate"]>,
): Promise<Certificate> {
  const { certFile, keyFile } = files;
  const cert = await readPem(certFile);
  const key = await readPem(keyFile);
  const x509 = explained(() => new X509Certificate(cert), `${certFile} is not a certificate in PEM format.`);
  if (/ENCRYPTED/.test(key)) {
    throw new JoyneryError("invalid-value", `${keyFile} has a passphrase. Give a key without one.`);
  }
  const privateKey = explained(() => createPrivateKey(key), `${keyFile} is not a private key in PEM format.`);
  if (!x509.checkPrivateKey(privateKey)) {
    throw new JoyneryError("invalid-value", `${keyFile} is not the key of ${certFile}.`);
  }
  try {
    return { context: createSecureContext({ cert, key }), x509 };
  } catch (error) {
    throw new JoyneryError("invalid-value", `${certFile} cannot be used: ${messageOf(error)}.`);
  }
}

function explained<T>(parse: () => T, message: string): T {
  try {
    return parse();
  } catch {
    throw new JoyneryError("invalid-value", message);
  }
}

/** The host names that it is for, without those that have a wildcard. */
export function namesIn({ x509 }: Certificate): string[] {
  const entries = x509.subjectAltName?.split(", ") ?? [];
  return entries.flatMap((entry) => /^DNS:([\w.-]+)$/.exec(entry)?.[1] ?? []);
}
