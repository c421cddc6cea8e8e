/** Anything that can travel in a message. Structs are tuples, dictionaries are Maps, `ay` is bytes. */
export type Value =
  number | bigint | boolean | string | Uint8Array | Variant | readonly Value[] | ReadonlyMap<Value, Value>;

/** A value together with its signature. */
export class Variant {
  constructor(
    readonly signature: string,
    readonly value: Value,
  ) {}

  /** The value if it has this signature, else undefined. */
  as<S extends string>(signature: S): ValueOf<S> | undefined {
    return this.signature === signature ? (this.value as ValueOf<S>) : undefined;
  }
}

export function variant<S extends string>(signature: S, value: ValueOf<S>): Variant {
  return new Variant(signature, value as Value);
}

/** The TypeScript type of a signature with one complete type: `ValueOf<"a(sn)">` is `[string, number][]`. */
export type ValueOf<S extends string> = string extends S ? Value : Take<S> extends [infer T, ""] ? T : never;

interface Scalars extends Record<"y" | "n" | "q" | "i" | "u" | "d" | "h", number> {
  x: bigint;
  t: bigint;
  b: boolean;
  s: string;
  o: string;
  g: string;
  v: Variant;
}

/** Splits a signature into its first type and the rest. */
type Take<S> = S extends `ay${infer Rest}`
  ? [Uint8Array, Rest]
  : S extends `a{${infer Key extends keyof Scalars}${infer Rest}`
    ? Take<Rest> extends [infer T, `}${infer After}`]
      ? [Map<Scalars[Key], T>, After]
      : never
    : S extends `a${infer Rest}`
      ? Take<Rest> extends [infer T, infer After]
        ? [T[], After]
        : never
      : S extends `(${infer Rest}`
        ? TakeFields<Rest, []>
        : S extends `${infer Code extends keyof Scalars}${infer Rest}`
          ? [Scalars[Code], Rest]
          : never;

type TakeFields<S, Fields extends unknown[]> = S extends `)${infer Rest}`
  ? [Fields, Rest]
  : Take<S> extends [infer T, infer Rest]
    ? TakeFields<Rest, [...Fields, T]>
    : never;
