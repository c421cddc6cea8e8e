import type { Unsubscribe } from "../../base/emitter.ts";
import { hasCode, JoyneryError, messageOf } from "../../base/errors.ts";
import type { Origin } from "../../bus/objects.ts";
import { sleep } from "../../net/clock.ts";
import type { Args } from "../../rpc/interface.ts";
import { Properties } from "../../rpc/standard-interfaces.ts";
import { toJson, type Json } from "../../wire/json-values.ts";
import type { Value, ValueOf } from "../../wire/values.ts";
import { deviceName } from "../device.ts";
import { explain } from "../explain.ts";
import { namedJson } from "./arguments.ts";
import { declared, fullName, type Located, type MemberAddress } from "./members.ts";
import type { RemoteObjects } from "./remote-objects.ts";

export const POLL_MS = 2_000;

/** A signal with its arguments by name, a property's new value, or why a property cannot be read. */
export type Observation = MemberAddress & { readonly time: number } & Observed;
type Observed = { readonly value: Json } | { readonly problem: string };

export interface SessionObserver {
  /** Nothing that the device sends into the session from now on is missed. */
  started(): void;
  /** A signal comes with its origin. */
  observed(observation: Observation, origin?: Origin): void;
  /** With this the watch only listens, and leaves all reading to the observer. */
  invalidated?(property: MemberAddress): void;
}

type Heard = (args: Record<string, Value>, origin: Origin) => void;

/** Follows signals and properties on one connection. A property that announces no changes is polled. */
export class Watch {
  readonly #properties: readonly Located[];
  /** Properties that are to be read in the next round. */
  readonly #stale: Set<Located>;
  readonly #last = new Map<Located, string>();
  readonly #subscriptions: Unsubscribe[] = [];
  #pause = new AbortController();

  constructor(
    private readonly remote: RemoteObjects,
    private readonly members: readonly Located[],
    private readonly observer: SessionObserver,
    private readonly stop: AbortSignal,
  ) {
    this.#properties = members.filter(({ member }) => member.kind === "property");
    this.#stale = new Set(this.#properties);
  }

  /** Resolves when it is stopped, and rejects when the connection ends. */
  async run(): Promise<void> {
    const { bus, session } = this.remote.connection;
    const wake = (): void => this.#pause.abort();
    let isClosed = false;
    const onClosed = (): void => {
      isClosed = true;
      wake();
    };
    this.#subscriptions.push(bus.closed.on(onClosed));
    this.stop.addEventListener("abort", wake);
    try {
      const securePaths = this.members.filter(({ secure }) => secure).map(({ address }) => address.path);
      for (const path of new Set(securePaths)) await this.remote.authenticate(path);
      await this.#hearSignals();
      if (this.#properties.length > 0) await this.#hearChanges();
      if (!this.stop.aborted) this.observer.started();
      while (!this.stop.aborted) {
        if (isClosed || !session.isOpen) throw new JoyneryError("disconnected", "The session ended.");
        this.#pause = new AbortController();
        if (!this.observer.invalidated) await this.#readStale();
        await sleep(bus.clock, POLL_MS, this.#pause.signal);
        for (const each of this.#properties) if (this.#needsPolling(each)) this.#stale.add(each);
      }
    } finally {
      this.stop.removeEventListener("abort", wake);
      for (const unsubscribe of this.#subscriptions) unsubscribe();
    }
  }

  #needsPolling(property: Located): boolean {
    const { member } = property;
    const hasFailed = this.#last.get(property)?.startsWith('{"problem"');
    return hasFailed || (member.kind === "property" && !member.emitsChanged);
  }

  /** Many objects have the same signal, and one rule serves them all. */
  async #hearSignals(): Promise<void> {
    const signals = this.members.filter(({ member }) => member.kind === "signal");
    const keyOf = ({ address, member }: Located) =>
      JSON.stringify([fullName(address), declared(member.args)]);
    for (const [key, { address, member }] of new Map(signals.map((each) => [keyOf(each), each]))) {
      const senders = signals.filter((each) => keyOf(each) === key);
      const subscribe = (listener: Heard, sessionless: boolean) =>
        this.#subscribe(address.interface, member.name, declared(member.args), listener, sessionless);
      await subscribe((args, origin) => {
        const sender = senders.find((each) => isFrom(each, origin));
        if (sender) this.#report(sender, { value: namedJson(args) }, origin);
      }, false);
      // Older XML does not say which signals are sessionless. This rule fetches them for the listener above.
      await subscribe(() => {}, true);
    }
  }

  #hearChanges(): Promise<void> {
    const { args: declaration } = Properties.signals.PropertiesChanged;
    return this.#subscribe(Properties.name, "PropertiesChanged", declaration, (args, origin) => {
      for (const property of this.#properties) {
        if (property.address.interface !== args.interfaceName || !isFrom(property, origin)) continue;
        const value = (args.changed as ValueOf<"a{sv}">).get(property.address.name);
        if (value) {
          this.#reportIfNew(property, { value: toJson(value) });
        } else if ((args.invalidated as string[]).includes(property.address.name)) {
          this.observer.invalidated?.(property.address);
          this.#stale.add(property);
          this.#pause.abort();
        }
      }
    });
  }

  async #subscribe(name: string, signal: string, args: Args, listener: Heard, sessionless = false) {
    const { bus, host } = this.remote.connection;
    const declaration = { name, signals: { [signal]: { args } } };
    const options = { sender: host, sessionless };
    this.#subscriptions.push(await bus.subscribe(declaration, signal, listener, options));
  }

  async #readStale(): Promise<void> {
    for (const property of [...this.#stale]) {
      if (this.stop.aborted) return;
      this.#stale.delete(property);
      try {
        this.#reportIfNew(property, { value: toJson(await this.remote.get(property)) });
      } catch (error) {
        if (!hasCode(error, "remote-error", "timeout", "unexpected-reply", "malformed")) throw error;
        const problem = messageOf(explain(error, deviceName(this.remote.connection.device)));
        this.#reportIfNew(property, { problem });
      }
    }
  }

  #reportIfNew(property: Located, observed: Observed): void {
    const text = JSON.stringify(observed);
    // An observer that reads for itself may have seen another value since.
    if (this.#last.get(property) === text && !this.observer.invalidated) return;
    this.#last.set(property, text);
    this.#report(property, observed);
  }

  #report({ address }: Located, observed: Observed, origin?: Origin): void {
    if (this.stop.aborted) return;
    this.observer.observed(
      { time: this.remote.connection.bus.clock.wallTime(), ...address, ...observed },
      origin,
    );
  }
}

const isFrom = ({ address, secure }: Located, { path, encrypted }: Origin): boolean =>
  path === address.path && (encrypted || !secure);
