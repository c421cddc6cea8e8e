import { searchable, searchWords } from "../../base/searchable.ts";

export interface Searchable {
  /** Its own name, made `searchable`. */
  readonly searchName: string;
  /** That, and the other texts by which it can be found. */
  readonly searchText: string;
}

export function searchTexts(name: string, ...others: (string | undefined)[]): Searchable {
  const searchName = searchable(name);
  return { searchName, searchText: [searchName, ...others.map(searchable)].join(" ") };
}

/** The items that have every word, in any order. Better matches come first, and equal ones keep their order. */
export function search<Item extends Searchable>(items: Iterable<Item>, typed: string): Item[] {
  const phrase = searchable(typed);
  if (phrase === "") return [];
  const words = searchWords(typed);
  const wordStarts = words.map((word) => ` ${word}`);
  const exact: Item[] = [];
  const byName: Item[] = [];
  const byWordStarts: Item[] = [];
  const others: Item[] = [];
  for (const item of items) {
    const { searchName, searchText } = item;
    if (!words.every((word) => searchText.includes(word))) continue;
    if (searchName === phrase) exact.push(item);
    else if (searchName.startsWith(phrase)) byName.push(item);
    else if (wordStarts.every((start) => ` ${searchText}`.includes(start))) byWordStarts.push(item);
    else others.push(item);
  }
  return exact.concat(byName, byWordStarts, others);
}
