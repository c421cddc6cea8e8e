// Keys depend only on the announcement and on the member's own interface, so they hold while another cannot be read.
import { getOrCreate } from "../../base/collections.ts";
import { segmentsOf, uniqueKeys } from "../names.ts";

/** Microsoft's bridge gives every device one of these, with its methods and signals if it has any. */
const MAIN_INTERFACE = ".MainInterface";
/** Last words that say nothing. */
const FILLER = /^(MainInterface|interface_\d+|binary|v\d+|\d+)$/;

/** The words of an interface's name, up to the last that says what it is about. */
function wordsOfInterface(name: string): string[] {
  const words = name.split(".");
  return words.slice(0, words.findLastIndex((word) => !FILLER.test(word)) + 1);
}

export const topicOf = (interfaceName: string): string => wordsOfInterface(interfaceName).at(-1) ?? "Value";

/** A number stays with the word that it counts, as in `Switch_1`. */
const wordsOfPath = (path: string): string[] => segmentsOf(path.replace(/(?<=\w)\/(?=\d+(\/|$))/g, "_"));

/**
 * An object's name goes before a key if several objects are announced, and an interface's if the object has several.
 * The function that is returned gives nothing for what is not announced.
 */
export function prefixesOf(
  objects: ReadonlyMap<string, readonly string[]>,
): (path: string, interfaceName: string) => string[] | undefined {
  const isMain = (path: string): boolean =>
    objects.get(path)?.every((name) => name.endsWith(MAIN_INTERFACE)) ?? false;
  const paths = [...objects.keys()];
  const others = paths.filter((path) => !isMain(path));
  const ofMains = uniqueKeys(paths, wordsOfPath);
  const ofOthers = uniqueKeys(others, wordsOfPath);
  const ofInterfaces = new Map<string, Map<string, string>>();
  return (path, interfaceName) => {
    const names = objects.get(path) ?? [];
    if (!names.includes(interfaceName)) return undefined;
    const rivals = isMain(path) ? ofMains : ofOthers;
    const ofObject = rivals.size > 1 ? rivals.get(path) : "";
    const words = getOrCreate(ofInterfaces, path, () => uniqueKeys(names, wordsOfInterface));
    const ofInterface = names.length > 1 ? words.get(interfaceName) : "";
    return withoutRepeats(`${ofObject}.${ofInterface}`.split("."));
  };
}

export const unannouncedPrefix = (path: string, interfaceName: string): string[] =>
  withoutRepeats([wordsOfPath(path).at(-1) ?? "", topicOf(interfaceName)]);

const withoutRepeats = (words: readonly string[]): string[] =>
  words.filter((word, index) => word !== "" && word.toLowerCase() !== words[index - 1]?.toLowerCase());
