// Stands in for the randomness of `node:crypto`, from which come GUIDs, session ids, sequence numbers and keys.
import { getOrCreate } from "../../base/collections.ts";
import { SeededRandom } from "./seeded-random.ts";

let seed = 0;
/**
 * Each size has its own generator, so that a pool of bytes that outlasts a run does not shift the next
 * run's draws.
 */
const generatorsBySize = new Map<number, SeededRandom>();

const generatorFor = (size: number): SeededRandom =>
  getOrCreate(generatorsBySize, size, () => new SeededRandom(seed ^ ~(size << 19)));

export function seedEntropy(next: number): void {
  seed = next;
  generatorsBySize.clear();
}

export const entropy = {
  randomBytes: (size: number): Buffer =>
    Buffer.from(Array.from({ length: size }, () => generatorFor(size).below(256))),
  randomInt(first: number, second?: number): number {
    const [min, max] = second === undefined ? [0, first] : [first, second];
    return min + generatorFor(0).below(max - min);
  },
};
