import { isIPv4 } from "node:net";
import { join } from "node:path";
import * as z from "zod";
import { JoyneryError } from "../../base/errors.ts";
import { JsonFile } from "../../base/json-file.ts";
import type { Warn } from "../../base/log.ts";
import { sleep } from "../../net/clock.ts";
import { broadcastAddress, isOnSubnet } from "../../net/network.ts";
import { subnetOf } from "../../net/subnet.ts";
import type { Router } from "../../router/router.ts";

const MAX_ADDRESSES = 64;
const ANSWER_MS = 4_000;
const POLL_MS = 100;

export const addressesFile = z.object({
  version: z.literal(1),
  addresses: z.array(z.ipv4()).max(MAX_ADDRESSES),
});

export interface AddedAddress {
  readonly address: string;
  readonly hasAnswered: boolean;
}

/** Devices that are asked by address, because multicast does not reach them. */
export class AddedAddresses {
  #all: string[] = [];
  #file: JsonFile<z.infer<typeof addressesFile>> | undefined;

  constructor(private readonly router: Router) {}

  get all(): readonly string[] {
    return this.#all;
  }

  /** Without this they are not stored. */
  async keepIn(dataDir: string, warn: Warn): Promise<void> {
    this.#file = new JsonFile({ path: join(dataDir, "addresses.json"), schema: addressesFile, warn });
    this.#all = (await this.#file.read())?.addresses ?? [];
    this.router.discovery.pollHosts(this.#all);
  }

  /** Whether a router has been heard there. */
  hasAnswered(address: string): boolean {
    return this.router.discovery.directory.at(address).length > 0;
  }

  /** Adds all or none, and waits a moment for answers. An address is kept without one, as its device may be off. */
  async addAll(typed: readonly string[]): Promise<AddedAddress[]> {
    const addresses = typed.map((each) => this.#check(each.trim()));
    // Counted against what is stored, where another program may have added some.
    await this.#update((all) => {
      const joined = [...new Set([...all, ...addresses])];
      return joined.length > MAX_ADDRESSES ? all : joined;
    });
    if (!addresses.every((address) => this.#all.includes(address))) throw this.#tooMany(addresses);
    const haveAnswered = (): boolean => addresses.every((address) => this.hasAnswered(address));
    for (let waited = 0; waited < ANSWER_MS && !haveAnswered(); waited += POLL_MS) {
      await sleep(this.router.clock, POLL_MS);
    }
    return addresses.map((address) => this.#describe(address));
  }

  /** Removes all or none. */
  async remove(...addresses: string[]): Promise<void> {
    const unknown = addresses.find((address) => !this.#all.includes(address));
    if (unknown !== undefined) throw new JoyneryError("invalid-value", `${unknown} has not been added.`);
    await this.#update((all) => all.filter((each) => !addresses.includes(each)));
  }

  #describe(address: string): AddedAddress {
    return { address, hasAnswered: this.hasAnswered(address) };
  }

  #tooMany(addresses: readonly string[]): JoyneryError {
    const total = new Set([...this.#all, ...addresses]).size;
    const advice = this.#all.length > 0 ? "Remove some first." : "Give fewer.";
    const message = `Up to ${MAX_ADDRESSES} addresses can be added, and this would make ${total}. ${advice}`;
    return new JoyneryError("too-large", message);
  }

  #check(address: string): string {
    if (!isIPv4(address)) {
      throw new JoyneryError("invalid-value", `"${address}" is not an IPv4 address, such as 192.168.1.20.`);
    }
    const adapters = this.router.adapters.filter((each) => isIPv4(each.address));
    const adapter = adapters.find((each) => isOnSubnet(each, address));
    if (!adapter) {
      const subnets = adapters.filter(({ loopback }) => !loopback).map(subnetOf);
      const searched =
        subnets.length > 0 ? `Joynery searches ${subnets.join(", ")}` : "No network is searched";
      const message = `${address} is on another subnet, and devices answer only their own. ${searched}.`;
      throw new JoyneryError("unreachable", message);
    }
    if (address === broadcastAddress(adapter)) {
      throw new JoyneryError(
        "invalid-value",
        `${address} stands for the whole network. Give one device's address.`,
      );
    }
    return address;
  }

  async #update(change: (all: string[]) => string[]): Promise<void> {
    const written = await this.#file?.update((stored) => ({
      version: 1,
      addresses: change(stored?.addresses ?? []),
    }));
    this.#all = written?.addresses ?? change(this.#all);
    this.router.discovery.pollHosts(this.#all);
  }
}
