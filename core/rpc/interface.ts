import type { ValueOf } from "../wire/values.ts";

/** Arguments in their order on the wire: each name with its signature. */
export type Args = Readonly<Record<string, string>>;

/** What is said to people about an interface or a member. It goes into the XML, which C++ peers compare with theirs. */
export interface Described {
  /** In English. */
  readonly description?: string;
  readonly deprecated?: boolean;
}

/** What a property's or an argument's value means. It is not enforced. Of a list, it describes each item. */
export interface ValueAnnotations extends Described {
  /** As in `degrees Celsius`. */
  readonly unit?: string;
  readonly min?: number;
  readonly max?: number;
  /** The value after a reset. */
  readonly default?: boolean | number | string;
  /** RFC 2579's, as in `d-1` for a number of tenths. */
  readonly displayHint?: string;
  /** Names for the values of an integer, as in `{ Off: 0, Heat: 1 }`. */
  readonly enum?: Readonly<Record<string, number>>;
  /** What the XML calls the enum. Unless it is given, the enum is named after the property or the argument. */
  readonly enumName?: string;
}

/** By the names of the arguments that have any. */
export type ArgAnnotations = Readonly<Record<string, ValueAnnotations>>;

export interface MethodDeclaration extends Described {
  readonly in?: Args;
  readonly out?: Args;
  readonly inAnnotations?: ArgAnnotations;
  readonly outAnnotations?: ArgAnnotations;
  /** Callers send it and do not wait. */
  readonly noReply?: boolean;
}

export interface SignalDeclaration extends Described {
  readonly args?: Args;
  readonly argAnnotations?: ArgAnnotations;
  readonly sessionless?: boolean;
}

export interface PropertyDeclaration extends ValueAnnotations {
  readonly type: string;
  readonly access: "read" | "write" | "readwrite";
  /**
   * Changes are announced by the standard `PropertiesChanged` signal: with the value, or with `invalidates` by
   * name only. A `const` one never changes. Each lets a proxy cache the value.
   */
  readonly emitsChanged?: boolean | "invalidates" | "const";
}

export interface Members extends Described {
  /** Whether every call, property and signal is encrypted. Unless it is given, the object decides. */
  readonly secure?: boolean;
  readonly methods?: Readonly<Record<string, MethodDeclaration>>;
  readonly signals?: Readonly<Record<string, SignalDeclaration>>;
  readonly properties?: Readonly<Record<string, PropertyDeclaration>>;
}

export interface Interface extends Members {
  readonly name: string;
}

/** Declares an interface. Its proxy type, its implementation type and its XML all derive from this. */
export function defineInterface<const M extends Members>(name: string, members: M): M & { name: string } {
  return { ...members, name };
}

export type Awaitable<T> = T | Promise<T>;

type NoMembers = Record<never, never>;
type Section<I, K extends string> = I extends Readonly<Record<K, infer S>> ? S : NoMembers;
type Named<A> = { -readonly [K in keyof A]: ValueOf<A[K] & string> };

export type MethodName<I> = keyof Section<I, "methods"> & string;
export type SignalName<I> = keyof Section<I, "signals"> & string;
export type PropertyName<I> = keyof Section<I, "properties"> & string;

export type InOf<I, M extends MethodName<I>> = Named<Section<Section<I, "methods">[M], "in">>;
export type OutOf<I, M extends MethodName<I>> = Named<Section<Section<I, "methods">[M], "out">>;
export type SignalArgsOf<I, S extends SignalName<I>> = Named<Section<Section<I, "signals">[S], "args">>;
export type PropertyValueOf<I, P extends PropertyName<I>> = ValueOf<
  Section<Section<I, "properties">[P], "type"> & string
>;
export type AccessOf<I, P extends PropertyName<I>> = Section<Section<I, "properties">[P], "access">;

/** A method without results is implemented by a function that returns nothing. */
export type MethodHandlers<I, Context> = {
  [M in MethodName<I>]: (
    args: InOf<I, M>,
    context: Context,
  ) => Awaitable<keyof OutOf<I, M> extends never ? void : OutOf<I, M>>;
};

export type SignalHandlers<I, Context> = {
  [S in SignalName<I>]: (args: SignalArgsOf<I, S>, context: Context) => void;
};
