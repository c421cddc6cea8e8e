import { isDeepStrictEqual } from "node:util";
import { own } from "../base/collections.ts";
import { hasCode, unlessRefused } from "../base/errors.ts";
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
export const POLL_MS = 10_000;

/** A proxy whose members are known only by their names. */
interface LooseProxy {
  readonly declaration: Interface;
  readonly methods: Readonly<Record<string, (args: object) => Promise<unknown>>>;
  get(name: string): Promise<unknown>;
  getAll(): Promise<Record<string, Value>>;
  set(name: string, value: Value): Promise<void>;
  on(signal: string, listener: (args: Record<string, Value>) => void): () => void;
  onChanged(listener: (values: Record<string, Value>, invalidated: string[]) => void): () => void;
}

interface Read {
  /** When it ended. */
  readonly time: number;
  readonly error?: unknown;
}

type FollowerContext = Pick<DriverContext, "clock" | "signal" | "changed" | "fail" | "onClose">;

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
  /** Signalled without their values, since the latest read began. */
  #invalidated = new Set<string>();
  /** A change has been found by reading, and none has been signalled since. */
  #hasMissedSignal = false;
  #lastRead: Read | undefined;

  constructor(
    proxy: Proxy<Interface>,
    private readonly context: FollowerContext,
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

  get lastRead(): Read | undefined {
    return this.#lastRead;
  }

  /** Some devices declare signals that they never send. */
  get needsPolling(): boolean {
    const { properties } = this.#proxy.declaration;
    return (
      this.#hasMissedSignal || [...this.#usedProperties].some((name) => !own(properties, name)?.emitsChanged)
    );
  }

  /** Listens, reads and polls. It resolves once the properties have been read. */
  async start(): Promise<void> {
    const { context } = this;
    this.listen();
    await this.read();
    const poll = every(context.clock, POLL_MS, () => this.needsPolling && this.#readSoon());
    context.onClose(() => poll.cancel());
  }

  /** In place of `start`, for a driver that times the reads of many objects itself. */
  listen(): void {
    const stopListening = this.#proxy.onChanged((values, invalidated) => {
      this.#hasMissedSignal = false;
      this.#signalledDuringRead = { ...this.#signalledDuringRead, ...values };
      this.#values = { ...this.#values, ...values };
      for (const name of invalidated) this.#invalidated.add(name);
      this.context.changed();
      if (invalidated.some((name) => this.#usedProperties.has(name))) this.#readSoon();
    });
    this.context.onClose(stopListening);
  }

  read(): Promise<void> {
    return this.#reader.write(undefined, { paced: false });
  }

  #readSoon(): void {
    void this.#reader.write().catch(this.context.fail);
  }

  /** The device may have taken another value than it was given, or changed others. */
  async #andRead(request: Promise<unknown> | undefined): Promise<void> {
    await request;
    // The request itself was carried out, so a failure to read must not invite a second one.
    await this.read().catch(this.context.fail);
  }

  async #read(): Promise<void> {
    if (this.#usedProperties.size === 0 || this.context.signal.aborted) return;
    this.#signalledDuringRead = {};
    const invalidated = this.#invalidated;
    this.#invalidated = new Set();
    try {
      const values = { ...(await this.#getValues()), ...this.#signalledDuringRead };
      const isSurprise = (name: string): boolean =>
        name in this.#values &&
        !invalidated.has(name) &&
        !isDeepStrictEqual(values[name], this.#values[name]);
      this.#hasMissedSignal ||= [...this.#usedProperties].some(isSurprise);
      this.#values = values;
      this.#lastRead = { time: this.context.clock.now() };
    } catch (error) {
      this.#lastRead = { time: this.context.clock.now(), error };
      throw error;
    }
    this.context.changed();
  }

  /** A C++ device refuses `GetAll` if it cannot give one of the properties. */
  async #getValues(): Promise<Record<string, Value>> {
    try {
      return await this.#proxy.getAll();
    } catch (error) {
      if (!hasCode(error, "remote-error")) throw error;
      const values: Record<string, Value> = {};
      for (const name of this.#usedProperties) {
        const value = await unlessRefused(this.#proxy.get(name));
        if (value !== undefined) values[name] = value as Value;
      }
      if (Object.keys(values).length === 0) throw error;
      return values;
    }
  }

  #noteOccurrence(name: string, values: Record<string, Value>): void {
    const count = (this.#occurrences.get(name)?.count ?? 0) + 1;
    const args = Object.fromEntries(Object.entries(values).map(([arg, value]) => [arg, toJson(value)]));
    this.#occurrences.set(name, { time: this.context.clock.wallTime(), count, args });
    this.context.changed();
  }
}
