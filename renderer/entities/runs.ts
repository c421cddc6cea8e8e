export type Run<Item> = [Item, ...Item[]];

/** Splits the list wherever the trait changes. */
export function runsOf<Item>(items: readonly Item[], traitOf: (item: Item) => unknown): Run<Item>[] {
  const runs: Run<Item>[] = [];
  for (const item of items) {
    const last = runs.at(-1);
    if (last && traitOf(last[0]) === traitOf(item)) last.push(item);
    else runs.push([item]);
  }
  return runs;
}
