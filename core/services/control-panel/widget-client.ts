import type { Unsubscribe } from "../../base/emitter.ts";
import { JoyneryError, messageOf } from "../../base/errors.ts";
import type { Proxy } from "../../bus/proxy.ts";
import type { Variant } from "../../wire/values.ts";
import { decodeWidget } from "./codec.ts";
import { metadataDamage } from "./damage.ts";
import { widgetInterface, type WidgetInterface, type WidgetKind } from "./interfaces.ts";
import { PacedWriter, type WriteOptions } from "./paced-writer.ts";
import type { PanelLink } from "./panel-link.ts";
import type { WidgetState } from "./state.ts";
import { checkValue, decodeValue, encodeValue, type PanelValue } from "./values.ts";

export interface WidgetAddress {
  readonly path: string;
  readonly kind: WidgetKind;
  readonly secured: boolean;
}

export interface WidgetListener {
  changed(state: WidgetState, damage: string | undefined): void;
  /** A property's value came in a reply, which no other view of the device has heard. */
  valueRead(value: PanelValue): void;
  failed(error: unknown): void;
}

/** One widget of a device: it follows the widget's signals, and carries requests to it. */
export class WidgetClient {
  state: WidgetState | undefined;
  readonly #writer: PacedWriter<Variant>;
  /** A burst of signals costs one read, and one more for all that came during it. */
  readonly #reader: PacedWriter<void>;
  readonly #subscriptions: Unsubscribe[] = [];
  /** A signal can overtake the handling of an older reply. */
  #signalled: Variant | undefined;
  #damage: string | undefined;

  constructor(
    private readonly link: PanelLink,
    private readonly address: WidgetAddress,
    private listener: WidgetListener | undefined,
  ) {
    this.#writer = new PacedWriter(link.clock, (value) => this.#write(value));
    this.#reader = new PacedWriter(link.clock, () => this.read());
    const refresh = (): void => void this.refresh();
    const { kind } = address;
    this.#subscriptions.push(this.#proxy(kind).on("MetadataChanged", refresh));
    if (kind === "list") this.#subscriptions.push(this.#proxy(kind).on("ValueChanged", refresh));
    if (kind === "property") {
      this.#subscriptions.push(this.#proxy(kind).on("ValueChanged", ({ Value }) => this.#follow(Value)));
    }
  }

  /** A failure goes to the listener. */
  refresh(): Promise<void> {
    return this.#reader.write().catch((error: unknown) => this.#fail(error));
  }

  /** Resolves when the reads that signals have asked for are over. */
  get refreshed(): Promise<void> {
    return this.#reader.drained;
  }

  /** Takes the value that another view of the same property has read. */
  adopt(value: PanelValue): void {
    const { state } = this;
    if (state?.kind === "property" && !Object.is(state.value, value)) this.#show({ ...state, value });
  }

  call<K extends WidgetKind, T>(
    kind: K,
    request: (proxy: Proxy<WidgetInterface<K>>) => Promise<T>,
  ): Promise<T> {
    return this.link.call(this.address.secured, () => request(this.#proxy(kind)));
  }

  /** Nothing is sent unless the property's type and constraints allow it. */
  async set(input: PanelValue, options?: WriteOptions): Promise<void> {
    const { state } = this;
    if (state?.kind !== "property" || !state.writable) {
      throw new JoyneryError("unsupported", "That value is read-only at the moment.");
    }
    await this.#writer.write(encodeValue(state.type, checkValue(state, input)), options);
  }

  close(): void {
    this.listener = undefined;
    for (const unsubscribe of this.#subscriptions) unsubscribe();
  }

  #proxy<K extends WidgetKind>(kind: K): Proxy<WidgetInterface<K>> {
    return this.link.session.proxy(this.address.path, widgetInterface(kind, this.address.secured));
  }

  /** Reads at once, and throws a failure. */
  async read(): Promise<void> {
    const { kind } = this.address;
    const properties = await this.call(kind, async (proxy) => {
      this.#signalled = undefined;
      return this.listener && proxy.getAll();
    });
    if (!properties) return;
    const state = decodeWidget(kind, { ...properties, ...(this.#signalled && { Value: this.#signalled }) });
    this.#damage = metadataDamage(properties, state);
    this.#show(state);
    if (state.kind === "property") this.listener?.valueRead(state.value);
  }

  async #write(value: Variant): Promise<void> {
    const before = this.state;
    await this.call("property", (proxy) => proxy.set("Value", value));
    if (this.#writer.hasWaiting) return;
    // Not every device signals a change, and one may have stored another value than it was given.
    await this.read().catch((cause: unknown) => {
      const wasSignalled = this.state !== before;
      if (wasSignalled) return;
      const message = `The value was sent, but could not be read back. ${messageOf(cause)}`;
      throw new JoyneryError("unexpected-reply", message, { cause });
    });
  }

  #follow(value: Variant): void {
    this.#signalled = value;
    try {
      if (this.state?.kind === "property") this.#show({ ...this.state, ...decodeValue(value) });
    } catch (error) {
      this.#fail(error);
    }
  }

  #show(state: WidgetState): void {
    this.state = state;
    this.listener?.changed(state, this.#damage);
  }

  #fail(error: unknown): void {
    this.listener?.failed(error);
  }
}
