import type { Interface } from "../rpc/interface.ts";

/** The values of those properties whose changes are announced. */
export class PropertyCache {
  readonly #values = new Map<string, unknown>();
  #changes = 0;
  #isOpen = true;

  constructor(private readonly declaration: Interface) {}

  get(name: string): unknown {
    return this.#values.get(name);
  }

  /** Keeps the values that were read, unless a change arrived meanwhile, as that may be newer. */
  async remember<T extends object>(reading: Promise<T>): Promise<T> {
    const changes = this.#changes;
    const values = await reading;
    if (changes === this.#changes) this.#keep(values);
    return values;
  }

  change(values: object, invalidated: readonly string[]): void {
    this.#changes++;
    for (const name of invalidated) this.#values.delete(name);
    this.#keep(values);
  }

  /** Empties the cache for good. Call it when changes can no longer arrive. */
  close(): void {
    this.#isOpen = false;
    this.#values.clear();
  }

  #keep(values: object): void {
    for (const [name, value] of Object.entries(values)) {
      if (this.#isOpen && this.declaration.properties?.[name]?.emitsChanged) this.#values.set(name, value);
    }
  }
}
