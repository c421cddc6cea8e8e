import { own } from "../base/collections.ts";
import type { Proxy } from "../bus/proxy.ts";
import { every } from "../net/clock.ts";
import type { Interface } from "../rpc/interface.ts";
import { PacedWriter } from "../services/control-panel/paced-writer.ts";
import { toJson } from "../wire/json-values.ts";
import type { Value } from "../wire/values.ts";
import { marshal } from "../wire/writer.ts";
import type { Source } from "./controls.ts";
import type { DriverContext } from "./driver.ts";
import type { Occurrence } from "./entity.ts";

/** For an object with a property that does not announce its changes. */
const POLL_MS = 10_000;

/** A proxy whose members are known only by their names. */
interface LooseProxy {
  readonly declaration: Interface;
  readonly methods: Readonly<Record<string, (args: object) => Promise<unknown>>>;
  getAll(): Promise<Record<string, Value>>;
  set(name: string, value: Value): Promise<void>;
  on(signal: string, listener: (args: Record<string, Value>) => void): () => void;
  onChanged(listener: (values: Record<string, Value>, invalidated: string[]) => void): () => void;
}

/** One interface of one object, kept up to date for a driver. It follows only the members that were asked for. */
export class FollowedObject {
  readonly #proxy: LooseProxy;
  readonly #reader: PacedWriter<void>;
  readonly #usedProperties = new Set<string>();
  /** By the names of the signals that are listened to. */
  readonly #occurrences = new Map<string, Occurrence | undefined>();
  #values: Record<string, Value> = {};
  /** A signal can overtake the handling of an older reply. */
  #signalledDuringRead: Record<string, Value> = {};

  constructor(
    proxy: Proxy<Interface>,
    private readonly context: DriverContext,
  ) {
    this.#proxy = proxy;
    this.#reader = new PacedWriter(context.clock, () => this.#read());
  }

  readonly property = (name: string): Source<Value> => {
    const { type = "", access = "read" } = own(this.#proxy.declaration.properties, name) ?? {};
    const isReadable = access !== "write";
    if (isReadable) this.#usedProperties.add(name);
    const value = own(this.#values, name);
    return {
      value,
      available: value !== undefined || !isReadable,
      writable: access !== "read",
      check: (wanted) => marshal(type, [wanted]),
      write: (wanted) => this.#andRead(this.#proxy.set(name, wanted)),
    };
  };

  readonly method = (name: string, args: object = {}): (() => Promise<void>) => {
    return () => this.#andRead(this.#proxy.methods[name]?.(args));
  };

  readonly signal = (name: string): Source<Occurrence> => {
    if (!this.#occurrences.has(name)) {
      this.#occurrences.set(name, undefined);
      this.context.onClose(this.#proxy.on(name, (args) => this.#noteOccurrence(name, args)));
    }
    return { value: this.#occurrences.get(name) };
  };

  /** Resolves once the properties have been read. */
  async start(): Promise<void> {
    const { context } = this;
    const readSoon = (): void => void this.#reader.write().catch(context.fail);
    const stopListening = this.#proxy.onChanged((values, invalidated) => {
      this.#signalledDuringRead = { ...this.#signalledDuringRead, ...values };
      this.#show({ ...this.#values, ...values });
      if (invalidated.some((name) => this.#usedProperties.has(name))) readSoon();
    });
    context.onClose(stopListening);
    await this.#reader.write();
    const poll = every(context.clock, POLL_MS, () => this.#needsPolling() && readSoon());
    context.onClose(() => poll.cancel());
  }

  #needsPolling(): boolean {
    const { properties } = this.#proxy.declaration;
    return [...this.#usedProperties].some((name) => !own(properties, name)?.emitsChanged);
  }

  /** The device may have taken another value than it was given, or changed others. */
  async #andRead(request: Promise<unknown> | undefined): Promise<void> {
    await request;
    // The request itself was carried out, so a failure to read must not invite a second one.
    await this.#reader.write(undefined, { paced: false }).catch(this.context.fail);
  }

  async #read(): Promise<void> {
    if (this.#usedProperties.size === 0 || this.context.signal.aborted) return;
    this.#signalledDuringRead = {};
    const values = await this.#proxy.getAll();
    this.#show({ ...values, ...this.#signalledDuringRead });
  }

  #show(values: Record<string, Value>): void {
    this.#values = values;
    this.context.changed();
  }

  #noteOccurrence(name: string, values: Record<string, Value>): void {
    const count = (this.#occurrences.get(name)?.count ?? 0) + 1;
    const args = Object.fromEntries(Object.entries(values).map(([arg, value]) => [arg, toJson(value)]));
    this.#occurrences.set(name, { time: this.context.clock.wallTime(), count, args });
    this.context.changed();
  }
}
