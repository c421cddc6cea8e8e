import { api } from "../api/client.ts";
import { reloadQueries } from "../api/query-client.ts";

export const addAddresses = (addresses: readonly string[]): Promise<void> =>
  changeAddresses(api.addresses.add({ addresses: [...addresses] }));

export const removeAddress = (address: string): Promise<void> =>
  changeAddresses(api.addresses.remove({ addresses: [address] }));

/** The checkup is made anew, as its advice and the devices that it finds depend on the addresses. */
async function changeAddresses(change: Promise<unknown>): Promise<void> {
  await change.finally(() => reloadQueries(api.addresses.list));
  void reloadQueries(api.network.examine);
}
