import { isIP } from "node:net";
import { ANY_ADDRESS, isLinkLocal, type Adapter } from "../net/network.ts";
import { asUrlHost } from "./addresses.ts";
import { namesIn } from "./certificate.ts";
import type { RemoteAddress } from "./visit.ts";

/** Containers, virtual machines and tunnels. A phone at home is rarely behind one of these. */
const VIRTUAL_ADAPTER = /^(docker|br-|veth|virbr|vmnet|vboxnet|tun|tap|wg|utun|tailscale|zt)|virtual|vmware/i;

/** The addresses at which a browser can reach Joynery, the likeliest first. Each ends in a slash. */
export function urlsOf(
  { port, settings, certificate }: RemoteAddress,
  adapters: readonly Adapter[],
): string[] {
  if (settings.url) return [new URL(settings.url).href.replace(/\/?$/, "/")];
  const addresses = addressesOf(settings.host, adapters);
  if (!certificate) return addresses.map((address) => `http://${asUrlHost(address)}:${port}/`);
  const certified = addresses.filter((address) => certificate.x509.checkIP(address));
  const hosts = [...namesIn(certificate), ...certified.map(asUrlHost)];
  return (hosts.length > 0 ? hosts : addresses.map(asUrlHost)).map((host) => `https://${host}:${port}/`);
}

function addressesOf(host: string | undefined, adapters: readonly Adapter[]): string[] {
  if (host !== undefined && host !== ANY_ADDRESS[4] && host !== ANY_ADDRESS[6]) return [host];
  const usable = adapters.filter(
    ({ address }) => isIP(address) === 4 || (host === ANY_ADDRESS[6] && !isLinkLocal(address)),
  );
  const outward = usable.filter(({ loopback }) => !loopback);
  const rank = ({ name }: Adapter): number => Number(VIRTUAL_ADAPTER.test(name));
  return (outward.length > 0 ? outward : usable)
    .sort((a, b) => rank(a) - rank(b))
    .map(({ address }) => address);
}
