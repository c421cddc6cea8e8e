import type { Clock } from "../net/clock.ts";
import { signalDraft } from "../rpc/drafts.ts";
import type { Interface, PropertyName, PropertyValueOf, SignalArgsOf, SignalName } from "../rpc/interface.ts";
import { Properties } from "../rpc/standard-interfaces.ts";
import { Flag } from "../wire/message.ts";
import { Variant, type Value } from "../wire/values.ts";
import type { Messenger } from "./messenger.ts";

export interface SignalOptions {
  /** Sends to the other members of this session, or of each that this application hosts. */
  sessionId?: number | "hosted";
  /** Sends to this application only. */
  destination?: string;
  /** Routers keep the newest for those who ask later. The default is what the declaration says. */
  sessionless?: boolean;
  /** Seconds for a sessionless signal, else milliseconds. */
  ttl?: number;
  /** A signal with no session and no destination also crosses to connected routers. */
  globalBroadcast?: boolean;
}

/** What an object needs of its application. */
export interface ObjectContext {
  readonly messenger: Messenger;
  readonly clock: Clock;
  isSecure(path: string, declaration: Interface): boolean;
  hostedSessionIds(): number[];
}

/** One interface of an object that this application serves. */
export class ExportedObject<I extends Interface> {
  /** @internal */
  constructor(
    private readonly context: ObjectContext,
    readonly path: string,
    readonly declaration: I,
    readonly remove: () => void,
  ) {}

  /** Returns the signal's serial, by which a sessionless one can be cancelled. */
  emit<S extends SignalName<I>>(member: S, args: SignalArgsOf<I, S>, options: SignalOptions = {}): number {
    return this.#emit(this.declaration, member, args, options);
  }

  /** Sends the standard `PropertiesChanged` signal. */
  emitChanged(values: { [P in PropertyName<I>]?: PropertyValueOf<I, P> }, options: SignalOptions = {}): void {
    const { name: interfaceName, properties = {} } = this.declaration;
    const changed = new Map<string, Variant>();
    const invalidated: string[] = [];
    for (const [name, { type, emitsChanged }] of Object.entries(properties)) {
      const value = (values as Record<string, Value | undefined>)[name];
      if (value === undefined) continue;
      if (emitsChanged === "invalidates") invalidated.push(name);
      else changed.set(name, new Variant(type, value));
    }
    this.#emit(Properties, "PropertiesChanged", { interfaceName, changed, invalidated }, options);
  }

  #emit<J extends Interface, S extends SignalName<J>>(
    declaration: J,
    member: S,
    args: SignalArgsOf<J, S>,
    { globalBroadcast, sessionless = declaration.signals?.[member]?.sessionless, ...options }: SignalOptions,
  ): number {
    const { context, path } = this;
    const { sessionId, destination, ttl } = options;
    const isCached = sessionless && !sessionId && !destination;
    const flags = (isCached ? Flag.sessionless : 0) | (globalBroadcast ? Flag.globalBroadcast : 0);
    const timestamp = ttl ? context.clock.now() >>> 0 : undefined;
    const draftFor = (sessionId: number | undefined) =>
      signalDraft(declaration, member, args, { path, destination, sessionId, flags, ttl, timestamp });
    const seal = context.isSecure(path, this.declaration)
      ? context.messenger.security.sealFor(destination)
      : undefined;
    const sessionIds = sessionId === "hosted" ? context.hostedSessionIds() : [sessionId];
    return sessionIds.map((id) => context.messenger.send(draftFor(id), seal).serial).at(-1) ?? 0;
  }
}
