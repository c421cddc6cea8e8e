import type { BusAddress, TransportName } from "../net/bus-address.ts";
import { pipeTransport } from "./pipe.ts";
import { slapTransport } from "./slap.ts";
import { tcpTransport } from "./tcp.ts";
import type { Transport, TransportContext } from "./transport.ts";
import { udpTransport } from "./udp.ts";
import { unixTransport } from "./unix.ts";

/** Combines all the transports into one, which chooses by the address. */
export function createTransports(context: TransportContext): Required<Transport<BusAddress>> {
  const all: Record<TransportName, Transport<BusAddress>> = {
    tcp: tcpTransport(context),
    udp: udpTransport(context),
    unix: unixTransport(context),
    npipe: pipeTransport(context),
    slap: slapTransport(context),
  };
  return {
    listen: (at, accept) => all[at.transport].listen(at, accept),
    connect: (to, signal) => all[to.transport].connect(to, signal),
    close: async () => {
      await Promise.all(Object.values(all).map(async (each) => each.close?.()));
    },
  };
}
