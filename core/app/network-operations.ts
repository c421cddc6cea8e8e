import * as z from "zod";
import type { AppHost } from "./app-host.ts";
import { adapterNames, type NetworkDetails } from "./network-choice.ts";
import { operation, text } from "./operation.ts";

export function networkOperations({ network, controller: { doctor, addresses } }: AppHost) {
  /** Each change answers with how things then stand. */
  const after = (change: Promise<unknown>): Promise<NetworkDetails> => change.then(() => network.details);
  return {
    networkDetails: operation({}, () => network.details),
    chooseAdapters: operation({ names: adapterNames.optional() }, ({ names }) =>
      after(network.chooseAdapters(names)),
    ),
    chooseRouterFile: operation({ path: text.min(1).optional() }, ({ path }) =>
      after(network.chooseFile(path)),
    ),
    reloadRouterFile: operation({}, () => after(network.reload())),

    examine: operation({}, () => doctor.examine()),
    addedAddresses: operation({}, () =>
      addresses.all.map((address) => ({ address, hasAnswered: addresses.hasAnswered(address) })),
    ),
    addAddresses: operation({ addresses: z.array(text).max(1024) }, (args) =>
      addresses.addAll(args.addresses),
    ),
    removeAddress: operation({ address: text }, ({ address }) => addresses.remove(address)),
  };
}
