import fc from "fast-check";
import { JoyneryError } from "../base/errors.ts";

/** Seeded, so that a failure repeats. */
export const QUICK = { seed: 20_161_001, numRuns: 400 };

/** A sample with a few bytes changed, and perhaps its end cut off. */
export function damaged(samples: readonly Buffer[]): fc.Arbitrary<Buffer> {
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 });
  return fc
    .tuple(fc.constantFrom(...samples), edits, fc.option(fc.nat(), { freq: 2 }))
    .map(([sample, changes, cut]) => {
      const bytes = Buffer.from(sample);
      for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
      return cut === null ? bytes : bytes.subarray(0, cut % bytes.length);
    });
}

/** Whatever the input, a parser gives a result or one of our own errors. */
export async function assertFailsCleanly<T>(
  inputs: fc.Arbitrary<T>,
  parse: (input: T) => unknown,
): Promise<void> {
  const property = fc.asyncProperty(inputs, async (input) => {
    try {
      await parse(input);
    } catch (error) {
      if (!(error instanceof JoyneryError)) throw error;
    }
  });
  await fc.assert(property, { ...QUICK, numRuns: 2_000 });
}
