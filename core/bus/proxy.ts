import { own } from "../base/collections.ts";
import type { Emitter, Unsubscribe } from "../base/emitter.ts";
import { JoyneryError } from "../base/errors.ts";
import { ignoreFailure } from "../base/log.ts";
import { notify } from "../rpc/drafts.ts";
import type {
  InOf,
  Interface,
  MethodName,
  OutOf,
  PropertyName,
  PropertyValueOf,
  SignalArgsOf,
  SignalName,
} from "../rpc/interface.ts";
import type { CallOptions } from "../rpc/outbox.ts";
import { DBus, DBUS_OBJECT, Properties } from "../rpc/standard-interfaces.ts";
import { formatMatchRule } from "../wire/match-rule.ts";
import { hasFlag, type Message } from "../wire/message.ts";
import { isUniqueName } from "../wire/names.ts";
import { Variant, type Value } from "../wire/values.ts";
import type { Messenger, Target } from "./messenger.ts";
import { PropertyCache } from "./property-cache.ts";
import { originOf, type Origin } from "./objects.ts";

type Methods<I> = {
  [M in MethodName<I>]: keyof InOf<I, M> extends never
    ? (args?: InOf<I, M>, options?: CallOptions) => Promise<OutOf<I, M>>
    : (args: InOf<I, M>, options?: CallOptions) => Promise<OutOf<I, M>>;
};

export type PropertyValues<I> = { [P in PropertyName<I>]?: PropertyValueOf<I, P> };

export interface ProxyOptions {
  /** For a secure object: encrypts the interface, unless its declaration says otherwise. */
  secure?: boolean;
}

/** Devices mix these up: one sends as `q` what it declares as `n`. */
const SMALL_INTEGERS = ["y", "n", "q", "i", "u"];

/** One interface of a remote object. A secure one authenticates on first use. */
export class Proxy<I extends Interface> {
  readonly #target: Target;
  #methods: Methods<I> | undefined;
  #cache: PropertyCache | undefined;

  /** @internal */
  constructor(
    private readonly messenger: Messenger,
    target: Target,
    readonly declaration: I,
  ) {
    this.#target = { ...target, secure: declaration.secure ?? target.secure };
  }

  get methods(): Methods<I> {
    this.#methods ??= Object.fromEntries(
      (Object.keys(this.declaration.methods ?? {}) as MethodName<I>[]).map((member) => [
        member,
        (args: InOf<I, MethodName<I>>, options?: CallOptions) =>
          this.messenger.call(this.#target, this.declaration, member, args, options),
      ]),
    ) as Methods<I>;
    return this.#methods;
  }

  async get<P extends PropertyName<I>>(name: P, options?: CallOptions): Promise<PropertyValueOf<I, P>> {
    const read = async (): Promise<Record<string, Value>> => {
      const args = { interfaceName: this.declaration.name, name };
      const { value } = await this.messenger.call(this.#target, Properties, "Get", args, options);
      if (this.#fits(name, value)) return { [name]: value.value };
      throw new JoyneryError("unexpected-reply", `${name} has the wrong type (${value.signature}).`);
    };
    return (this.#cache?.get(name) ?? (await this.#remembered(read()))[name]) as PropertyValueOf<I, P>;
  }

  async set<P extends PropertyName<I>>(
    name: P,
    value: PropertyValueOf<I, P>,
    options?: CallOptions,
  ): Promise<void> {
    const typed = new Variant(this.declaration.properties?.[name]?.type ?? "", value as Value);
    const args = { interfaceName: this.declaration.name, name, value: typed };
    // The object may take another value than it was given.
    await this.messenger
      .call(this.#target, Properties, "Set", args, options)
      .finally(() => this.#cache?.change({}, [name]));
  }

  async getAll(options?: CallOptions): Promise<PropertyValues<I>> {
    const args = { interfaceName: this.declaration.name };
    const reading = this.messenger.call(this.#target, Properties, "GetAll", args, options);
    return this.#remembered(reading.then(({ values }) => this.#declaredValues(values)));
  }

  /** @internal */
  cacheUntil(ended: Pick<Emitter<unknown>, "on">): void {
    const cache = new PropertyCache(this.declaration);
    this.#cache = cache;
    const stopListening = this.onChanged((values, invalidated) => cache.change(values, invalidated));
    ended.on(() => {
      stopListening();
      cache.close();
    });
  }

  /** Hears the signals that this object sends into the session or to this application. */
  on<S extends SignalName<I>>(
    member: S,
    listener: (args: SignalArgsOf<I, S>, origin: Origin) => void,
  ): Unsubscribe {
    return this.#listen((signal) =>
      notify(this.declaration, { [member]: listener }, signal, originOf(signal)),
    );
  }

  /** `invalidated` names those that changed without saying to what. */
  onChanged(listener: (values: PropertyValues<I>, invalidated: PropertyName<I>[]) => void): Unsubscribe {
    const { name, properties } = this.declaration;
    const PropertiesChanged = (args: SignalArgsOf<typeof Properties, "PropertiesChanged">): void => {
      const invalidated = args.invalidated.filter((each) => own(properties, each)) as PropertyName<I>[];
      if (args.interfaceName === name) listener(this.#declaredValues(args.changed), invalidated);
    };
    const stopListening = this.#listen((signal) =>
      notify(Properties, { PropertiesChanged }, signal, undefined),
    );
    // An object may broadcast its changes, and routers deliver broadcasts only on request.
    const rule = formatMatchRule({ type: "signal", interface: Properties.name, path: this.#target.path });
    const ask = (member: "AddMatch" | "RemoveMatch"): Promise<void> =>
      ignoreFailure(this.messenger.call(DBUS_OBJECT, DBus, member, { rule }));
    let removed: Promise<void> | undefined;
    void ask("AddMatch");
    return () => {
      stopListening();
      removed ??= ask("RemoveMatch");
    };
  }

  #remembered<T extends object>(reading: Promise<T>): Promise<T> {
    return this.#cache?.remember(reading) ?? reading;
  }

  #listen(listener: (signal: Message) => void): Unsubscribe {
    const { destination, path, sessionId = 0, secure } = this.#target;
    return this.messenger.signals.on((signal) => {
      const isFromPeer = isUniqueName(destination)
        ? signal.sender === destination
        : signal.sessionId === sessionId;
      const isInSession = signal.sessionId === 0 || signal.sessionId === sessionId;
      if (!isFromPeer || !isInSession || signal.path !== path) return;
      if (!secure || hasFlag(signal, "encrypted")) listener(signal);
      else if (signal.interface === this.declaration.name) {
        this.messenger.security.reportViolation(signal, "unencrypted");
      }
    });
  }

  #fits(name: string, { signature }: Variant): boolean {
    const type = this.declaration.properties?.[name]?.type ?? "";
    return signature === type || (SMALL_INTEGERS.includes(signature) && SMALL_INTEGERS.includes(type));
  }

  #declaredValues(values: ReadonlyMap<string, Variant>): PropertyValues<I> {
    const known = [...values].filter(([name, value]) => this.#fits(name, value));
    return Object.fromEntries(known.map(([name, { value }]) => [name, value])) as PropertyValues<I>;
  }
}
