import { X509Certificate } from "node:crypto";
import { JoyneryError } from "../../base/errors.ts";
import type { BrokerAuthority } from "./views.ts";

/** Takes only the certificates, as a file may hold a private key too. */
export function readAuthority(text: string): BrokerAuthority {
  const blocks = text.match(/-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g);
  if (!blocks) {
    throw new JoyneryError("invalid-value", "The authority's file holds no certificate in PEM form.");
  }
  try {
    const certificates = blocks.map((block) => new X509Certificate(block.replace(/\s*[\r\n]\s*/g, "\n")));
    return {
      pem: certificates.map((each) => each.toString()).join(""),
      certificates: certificates.map(({ subject = "", validTo }) => ({
        name: /^CN=(.*)$/m.exec(subject)?.[1] ?? subject.replaceAll("\n", ", "),
        expiresAt: Date.parse(validTo),
      })),
    };
  } catch {
    throw new JoyneryError("invalid-value", "A certificate in the authority's file is damaged.");
  }
}
