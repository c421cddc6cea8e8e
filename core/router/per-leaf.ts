import { getOrCreate } from "../base/collections.ts";
import type { Leaf } from "./endpoints.ts";

/** A table for each leaf, made on first use and given up when the leaf closes. */
export class PerLeaf<K, V> {
  readonly #tables = new Map<Leaf, Map<K, V>>();

  /** `release` gets the entries that a closed leaf left behind. */
  constructor(private readonly release: (values: V[]) => void = () => {}) {}

  get leaves(): Leaf[] {
    return [...this.#tables.keys()];
  }

  get values(): V[] {
    return [...this.#tables.values()].flatMap((table) => [...table.values()]);
  }

  of(leaf: Leaf): Map<K, V> {
    return getOrCreate(this.#tables, leaf, () => {
      const table = new Map<K, V>();
      leaf.closed.on(() => {
        this.#tables.delete(leaf);
        this.release([...table.values()]);
      });
      return table;
    });
  }
}
