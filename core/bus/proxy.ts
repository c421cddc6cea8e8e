import type { Unsubscribe } from "../base/emitter.ts";
import { JoyneryError } from "../base/errors.ts";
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
import { Properties } from "../rpc/standard-interfaces.ts";
import { hasFlag, type Message } from "../wire/message.ts";
import { isUniqueName } from "../wire/names.ts";
import { Variant, type Value } from "../wire/values.ts";
import type { Messenger, Target } from "./messenger.ts";
import { originOf, type Origin } from "./objects.ts";

type Methods<I> = {
  [M in MethodName<I>]: keyof InOf<I, M> extends never
    ? (args?: InOf<I, M>, options?: CallOptions) => Promise<OutOf<I, M>>
    : (args: InOf<I, M>, options?: CallOptions) => Promise<OutOf<I, M>>;
};

export type PropertyValues<I> = { [P in PropertyName<I>]?: PropertyValueOf<I, P> };

/** Devices mix these up: one sends as `q` what it declares as `n`. */
const SMALL_INTEGERS = ["y", "n", "q", "i", "u"];

/** One interface of a remote object. A secure one authenticates on first use. */
export class Proxy<I extends Interface> {
  readonly methods: Methods<I>;
  readonly #target: Target;

  constructor(
    private readonly messenger: Messenger,
    target: Target,
    readonly declaration: I,
  ) {
    this.#target = { ...target, secure: declaration.secure };
    const members = Object.keys(declaration.methods ?? {}) as MethodName<I>[];
    this.methods = Object.fromEntries(
      members.map((member) => [
        member,
        (args: InOf<I, MethodName<I>>, options?: CallOptions) =>
          messenger.call(this.#target, declaration, member, args, options),
      ]),
    ) as Methods<I>;
  }

  async get<P extends PropertyName<I>>(name: P, options?: CallOptions): Promise<PropertyValueOf<I, P>> {
    const args = { interfaceName: this.declaration.name, name };
    const { value } = await this.messenger.call(this.#target, Properties, "Get", args, options);
    if (this.#fits(name, value)) return value.value as PropertyValueOf<I, P>;
    throw new JoyneryError("unexpected-reply", `${name} has the wrong type (${value.signature}).`);
  }

  async set<P extends PropertyName<I>>(
    name: P,
    value: PropertyValueOf<I, P>,
    options?: CallOptions,
  ): Promise<void> {
    const typed = new Variant(this.declaration.properties?.[name]?.type ?? "", value as Value);
    const args = { interfaceName: this.declaration.name, name, value: typed };
    await this.messenger.call(this.#target, Properties, "Set", args, options);
  }

  async getAll(options?: CallOptions): Promise<PropertyValues<I>> {
    const args = { interfaceName: this.declaration.name };
    return this.#declaredValues(
      (await this.messenger.call(this.#target, Properties, "GetAll", args, options)).values,
    );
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

  onChanged(listener: (values: PropertyValues<I>) => void): Unsubscribe {
    const PropertiesChanged = ({
      interfaceName,
      changed,
    }: SignalArgsOf<typeof Properties, "PropertiesChanged">): void => {
      if (interfaceName === this.declaration.name) listener(this.#declaredValues(changed));
    };
    return this.#listen((signal) => notify(Properties, { PropertiesChanged }, signal, undefined));
  }

  #listen(listener: (signal: Message) => void): Unsubscribe {
    const { destination, path, sessionId = 0, secure } = this.#target;
    return this.messenger.signals.on((signal) => {
      const isFromPeer = isUniqueName(destination)
        ? signal.sender === destination
        : signal.sessionId === sessionId;
      const isInSession = signal.sessionId === 0 || signal.sessionId === sessionId;
      if (isFromPeer && isInSession && signal.path === path && (!secure || hasFlag(signal, "encrypted"))) {
        listener(signal);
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
