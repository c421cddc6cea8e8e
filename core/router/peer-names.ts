import { getOrCreate } from "../base/collections.ts";
import { DBus } from "../rpc/standard-interfaces.ts";
import type { Endpoint, Leaf } from "./endpoints.ts";
import type { NameTable, OwnerChange } from "./name-table.ts";

/**
 * The match rule by which an application asks for `NameOwnerChanged` of only those names that it has exchanged
 * messages with. Other routers take the last value of a repeated key, and so tell it of every name.
 */
export const PEER_NAMES_RULE = `type='signal',interface='${DBus.name}',member='OfPeersOnly',member='NameOwnerChanged'`;

/** Who must hear that a name has changed its owner. To tell everyone of everyone costs the square of their number. */
export class PeerNames {
  /** The names that each leaf has exchanged messages with. Only leaves that subscribed are listed. */
  readonly #peersOf = new Map<Endpoint, Set<string>>();
  readonly #watchersOf = new Map<string, Set<Leaf>>();

  constructor(private readonly names: NameTable) {}

  subscribe(leaf: Leaf): void {
    if (this.#peersOf.has(leaf)) return;
    const peers = new Set<string>();
    this.#peersOf.set(leaf, peers);
    leaf.closed.on(() => {
      this.#peersOf.delete(leaf);
      for (const name of peers) {
        const watchers = this.#watchersOf.get(name);
        watchers?.delete(leaf);
        if (watchers?.size === 0) this.#watchersOf.delete(name);
      }
    });
  }

  /** The endpoint has sent a message to this name, or is given one from it. */
  note(endpoint: Endpoint, name: string | undefined): void {
    const peers = this.#peersOf.get(endpoint);
    if (!peers || endpoint.kind !== "leaf" || !name || peers.has(name)) return;
    // A name without an owner would never be lost, and so never be forgotten.
    if (!this.names.ownerOf(name)) return;
    peers.add(name);
    getOrCreate(this.#watchersOf, name, () => new Set()).add(endpoint);
  }

  /** The leaves to tell of a change. A name that is left without an owner is forgotten. */
  takeWatchers({ name, newOwner }: OwnerChange): Leaf[] {
    const watchers = [...(this.#watchersOf.get(name) ?? [])];
    if (newOwner === "") {
      this.#watchersOf.delete(name);
      for (const leaf of watchers) this.#peersOf.get(leaf)?.delete(name);
    }
    return watchers;
  }
}
