// Keeps an address from somebody else within its reach. Every connection is made by `IcySocket`, which asks here.
import dns from "node:dns";
import { isIP, type LookupFunction } from "node:net";
import { JoyneryError } from "../../base/errors.ts";
import { socketHostOf } from "../../base/url.ts";
import { whyOutOfReach, type Reach } from "../../net/reach.ts";

export interface Guarded {
  /** What messages call the address. */
  readonly name: string;
  /** Where it may lead. Anywhere, unless given. */
  readonly reach?: Reach;
}

/** For a host that is an IP address, which a socket does not look up. `URL` has turned any spelling into the usual one. */
export function checkLiteral(url: URL, guarded: Guarded): void {
  const host = socketHostOf(url);
  const refusal = isIP(host) ? refusalOf(host, guarded) : undefined;
  if (refusal) throw refusal;
}

/** A socket connects to just what this has checked, so a name cannot change its meaning in between. */
export function guardedLookup(guarded: Guarded): LookupFunction {
  return (host, options, done) => {
    dns.lookup(host, { ...options, all: true }, (error, answers) => {
      const failure = error ?? answers.map(({ address }) => refusalOf(address, guarded)).find(Boolean);
      if (failure) done(failure, []);
      else if (options.all) done(null, answers);
      else done(null, answers[0]?.address ?? "", answers[0]?.family);
    });
  };
}

function refusalOf(address: string, { name, reach }: Guarded): JoyneryError | undefined {
  const kind = reach && whyOutOfReach(address, reach);
  if (!kind) return undefined;
  return new JoyneryError(
    "not-allowed",
    `${name} leads to ${address}, which is ${kind}. Joynery does not fetch from there for another device.`,
  );
}
