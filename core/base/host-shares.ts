import { getOrCreate } from "./collections.ts";

/** Tracks which host each entry of a table came from, so that a full table evicts from the host that filled it. */
export class HostShares<T> {
  readonly #hosts = new Map<T, string>();
  readonly #held = new Map<string, Set<T>>();

  get size(): number {
    return this.#hosts.size;
  }

  countOf(host: string): number {
    return this.#held.get(host)?.size ?? 0;
  }

  add(item: T, host: string): void {
    this.delete(item);
    this.#hosts.set(item, host);
    getOrCreate(this.#held, host, () => new Set()).add(item);
  }

  delete(item: T): void {
    const host = this.#hosts.get(item);
    if (host === undefined) return;
    this.#hosts.delete(item);
    this.#held.get(host)?.delete(item);
    if (this.countOf(host) === 0) this.#held.delete(host);
  }

  /** The oldest item of the host that has most, if that is more than `safe`. */
  oldestOfLargest(safe = 0): T | undefined {
    let largest: Set<T> | undefined;
    for (const items of this.#held.values()) if (items.size > (largest?.size ?? safe)) largest = items;
    return largest?.values().next().value;
  }

  /** The entry to evict for this host, or undefined if the host must stay out. Any host may keep `safe` entries. */
  entryToEvictFor(host: string, safe: number): T | undefined {
    return this.oldestOfLargest(Math.max(safe, this.countOf(host) + 1));
  }
}
