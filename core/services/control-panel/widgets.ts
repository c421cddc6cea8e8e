// The widgets from which a device builds its panels. A change to one reaches every controller.
import { own } from "../../base/collections.ts";
import { Emitter } from "../../base/emitter.ts";
import { JoyneryError } from "../../base/errors.ts";
import type { Awaitable } from "../../rpc/interface.ts";
import { MAX_BUTTONS } from "./codec.ts";
import { isPathSegment } from "./interfaces.ts";
import type { List } from "./list.ts";
import type { Hint, PropertyState, WidgetState } from "./state.ts";
import {
  initialValue,
  parseValue,
  type Choice,
  type PanelValue,
  type Range,
  type ValueType,
  type ValueTypes,
} from "./values.ts";

/** The same in every language, or by language tag. A missing language gets the first text. */
export type Text = string | Readonly<Record<string, string>>;

export const textIn = (text: Text = "", language: string): string =>
  typeof text === "string" ? text : (own(text, language) ?? Object.values(text)[0] ?? "");

/** Throw a `serviceError` to refuse. */
type Handler<Args extends unknown[] = []> = (...args: Args) => Awaitable<void>;

export interface WidgetOptions {
  readonly label?: Text;
  /** True unless given. */
  readonly enabled?: boolean;
  /** The background, as 0xRRGGBB. */
  readonly color?: number;
  /** Only for controllers that know the device's passcode. */
  readonly secured?: boolean;
}

/** Names become parts of object paths, so they are limited, and siblings must differ. */
export function checkNames(siblings: readonly { name: string }[]): void {
  const seen = new Set<string>();
  for (const { name } of siblings) {
    if (!isPathSegment(name)) {
      throw new JoyneryError("invalid-value", `The name "${name}" may hold only A-Z, a-z, 0-9 and _.`);
    }
    if (seen.has(name)) throw new JoyneryError("invalid-value", `The name "${name}" is used twice.`);
    seen.add(name);
  }
}

export abstract class BaseWidget<Options extends WidgetOptions> {
  /** @internal */
  readonly changed = new Emitter<"metadata" | "value">();
  #options: Options;

  constructor(
    readonly name: string,
    options: Options,
    /** @internal */
    readonly children: readonly Widget[] = [],
  ) {
    checkNames(children);
    this.#options = options;
  }

  get options(): Options {
    return this.#options;
  }

  /** Controllers are told only if something differs. */
  update(changes: Partial<Omit<Options, "secured" | "type" | "value" | "dialog" | "records">>): void {
    const before = JSON.stringify(this.#options);
    this.#options = { ...this.#options, ...changes };
    if (JSON.stringify(this.#options) !== before) this.changed.emit("metadata");
  }

  /** @internal */
  abstract describe(language: string): WidgetState;

  /** @internal */
  protected look(language: string): Pick<WidgetState, "label" | "enabled" | "color"> {
    const { label, enabled = true, color } = this.#options;
    return { label: textIn(label, language), enabled, color };
  }
}

export interface ContainerOptions extends WidgetOptions {
  readonly horizontal?: boolean;
}

export class Container extends BaseWidget<ContainerOptions> {
  readonly kind = "container";

  constructor(name: string, options: ContainerOptions, widgets: readonly Widget[]) {
    // The C++ controller fails on an empty one.
    if (widgets.length === 0) throw new JoyneryError("invalid-value", `The container ${name} is empty.`);
    super(name, options, widgets);
  }

  /** @internal */
  describe(language: string): WidgetState {
    return { kind: this.kind, ...this.look(language), horizontal: this.options.horizontal ?? false };
  }
}

/** A line of text. It is the one widget that cannot be secured. */
export class Label extends BaseWidget<WidgetOptions & { readonly label: Text; readonly secured?: false }> {
  readonly kind = "label";

  /** @internal */
  describe(language: string): WidgetState {
    return { kind: this.kind, ...this.look(language) };
  }
}

export interface PropertyOptions<T extends ValueType> extends WidgetOptions {
  readonly type: T;
  /** The first value. Unless given, it is the first that the constraints allow. */
  readonly value?: ValueTypes[T];
  /** True unless given. */
  readonly writable?: boolean;
  readonly hint?: Hint;
  readonly unit?: Text;
  readonly choices?: readonly Choice<ValueTypes[T], Text>[];
  readonly range?: Range<ValueTypes[T]>;
  /** Called with a controller's value, once that has passed the constraints and before it is stored. */
  onSet?(value: ValueTypes[T]): Awaitable<void>;
}

export class Property<T extends ValueType = ValueType> extends BaseWidget<PropertyOptions<T>> {
  readonly kind = "property";
  #value: ValueTypes[T];

  constructor(name: string, options: PropertyOptions<T>) {
    super(name, options);
    const { choices = [], range = {} } = options;
    for (const value of [...choices.map((choice) => choice.value), ...Object.values<PanelValue>(range)]) {
      this.#parsed(value);
    }
    this.#value = this.#parsed(options.value ?? initialValue(options));
  }

  get value(): ValueTypes[T] {
    return this.#value;
  }

  set value(given: ValueTypes[T]) {
    const value = this.#parsed(given);
    if (value === this.#value) return;
    this.#value = value;
    this.changed.emit("value");
  }

  /** @internal */
  describe(language: string): PropertyState {
    const { type, writable = true, hint, unit, choices, range } = this.options;
    return {
      kind: this.kind,
      ...this.look(language),
      type,
      value: this.#value,
      writable,
      hints: hint ? [hint] : [],
      unit: textIn(unit, language),
      choices: choices?.map(({ value, label }) => ({
        value: this.#parsed(value),
        label: textIn(label, language),
      })),
      range,
    };
  }

  #parsed(value: PanelValue): ValueTypes[T] {
    return parseValue(this.options.type, value) as ValueTypes[T];
  }
}

export interface ActionOptions extends WidgetOptions {
  /** Controllers show it in place of running the action. */
  readonly dialog?: Dialog;
  readonly onRun?: Handler;
}

export class Action extends BaseWidget<ActionOptions> {
  readonly kind = "action";

  constructor(name: string, options: ActionOptions) {
    super(name, options, options.dialog ? [options.dialog] : []);
  }

  /** @internal */
  describe(language: string): WidgetState {
    return { kind: this.kind, ...this.look(language) };
  }
}

export interface DialogOptions extends WidgetOptions {
  readonly message: Text;
  /** A dialog has one to three buttons. */
  readonly buttons: readonly { readonly label: Text; readonly onPress?: Handler }[];
}

export class Dialog extends BaseWidget<DialogOptions> {
  readonly kind = "dialog";

  constructor(name: string, options: DialogOptions) {
    if (options.buttons.length === 0 || options.buttons.length > MAX_BUTTONS) {
      throw new JoyneryError("invalid-value", `The dialog ${name} needs 1 to ${MAX_BUTTONS} buttons.`);
    }
    super(name, options);
  }

  /** @internal */
  describe(language: string): WidgetState {
    const { message, buttons } = this.options;
    return {
      kind: this.kind,
      ...this.look(language),
      message: textIn(message, language),
      buttons: buttons.map(({ label }) => textIn(label, language)),
    };
  }
}

export type Widget = Container | Label | Property | Action | Dialog | List;
