import { isDeepStrictEqual } from "node:util";
import { own } from "../../base/collections.ts";
import { Emitter } from "../../base/emitter.ts";
import { JoyneryError, messageOf } from "../../base/errors.ts";
import type { Interface } from "../../rpc/interface.ts";
import { isObjectPath } from "../../wire/names.ts";
import type { Value } from "../../wire/values.ts";
import { marshal } from "../../wire/writer.ts";
import {
  DEFAULT_VALUES,
  OPTIONAL_METHODS,
  type ApplianceSetup,
  type ApplianceValues,
} from "./device-setup.ts";
import { SmartSpaces, type SmartSpacesName } from "./interfaces/index.ts";
import { TIME_NOT_SET } from "./interfaces/values.ts";
import { APPLIANCE_KINDS, type ApplianceKind } from "./kinds.ts";

const ROOT_PATH = "/Cdm";

export interface ApplianceOptions {
  /** Its object's path, whose end names the part. Unless given, it is the kind, as in `/Cdm/IceMaker`. */
  readonly path?: string;
}

/** A standard appliance, or one part of one. Its values outlast a restart of the device. */
export class Appliance<N extends SmartSpacesName = never> {
  readonly path: string;
  /** By interface and property. An assignment reaches every controller. */
  readonly values: ApplianceValues<N>;
  /** @internal */
  readonly interfaces = new Map<string, ServedInterface>();

  constructor(
    readonly kind: ApplianceKind,
    setup: ApplianceSetup<N>,
    { path = defaultPath(kind) }: ApplianceOptions = {},
  ) {
    if (!APPLIANCE_KINDS.includes(kind)) throw invalid(`${kind} is not a kind of appliance.`);
    if (!isObjectPath(path)) throw invalid(`${path} is not an object path.`);
    this.path = path;
    for (const [name, members] of Object.entries<object>(setup)) {
      this.interfaces.set(name, new ServedInterface(name, members as Record<string, unknown>));
    }
    const values = [...this.interfaces].map(([name, served]) => [name, served.values]);
    this.values = Object.fromEntries(values) as ApplianceValues<N>;
  }
}

/** @internal One interface of a part: its values, and what the maker wrote for it. */
export class ServedInterface {
  readonly declaration: Interface;
  readonly values: Record<string, Value> = {};
  /** Gives the property's name. */
  readonly changed = new Emitter<string>();

  constructor(
    readonly name: string,
    readonly setup: Readonly<Record<string, unknown>>,
  ) {
    const declaration = own<Interface>(SmartSpaces, name);
    if (!declaration) throw invalid(`${name} is not a standard interface.`);
    this.declaration = declaration;
    this.#checkMembers();
    for (const property of Object.keys(declaration.properties ?? {})) {
      // A timer with a handler is supported.
      const fallback = setup[`Set${property}`] ? TIME_NOT_SET : own<Value>(DEFAULT_VALUES, property);
      this.#define(property, setup[property] ?? fallback);
    }
    Object.seal(this.values);
  }

  /** A property's value as it travels. */
  onWire(property: string, value = this.values[property] as Value): Value {
    const isBytes = this.declaration.properties?.[property]?.type === "ay";
    return isBytes ? Uint8Array.from(value as number[]) : value;
  }

  #define(property: string, first: unknown): void {
    let current = this.#checked(property, first);
    Object.defineProperty(this.values, property, {
      enumerable: true,
      get: () => current,
      set: (value: unknown) => {
        if (isDeepStrictEqual(value, current)) return;
        current = this.#checked(property, value);
        this.changed.emit(property);
      },
    });
  }

  /** A value that cannot travel fails here, in the maker's code, and not in each controller's reading. */
  #checked(property: string, value: unknown): Value {
    if (value === undefined) throw invalid(`${this.name}.${property} needs a value.`);
    const { type = "" } = this.declaration.properties?.[property] ?? {};
    try {
      // As a list of single bytes, none is silently cut down to size.
      if (type === "ay") for (const byte of value as Value[]) marshal("y", [byte]);
      else marshal(type, [value as Value]);
    } catch (error) {
      throw invalid(`${this.name}.${property} cannot hold that value. ${messageOf(error)}.`);
    }
    return Object.freeze(structuredClone(value as Value));
  }

  /** For makers who write JavaScript. A misspelt handler would let the device report what it never did. */
  #checkMembers(): void {
    const { properties = {}, methods = {} } = this.declaration;
    const writable = Object.keys(properties).filter((name) => properties[name]?.access === "readwrite");
    const handled = Object.keys(methods).filter((name) => !name.endsWith("Description"));
    const setters = writable.map((name) => `set${name}`);
    const known = [...Object.keys(properties), ...setters, ...handled, "descriptions"];
    const unknown = Object.keys(this.setup).find((name) => !known.includes(name));
    if (unknown) throw invalid(`${this.name} has no ${unknown}.`);
    const optional: readonly string[] = OPTIONAL_METHODS;
    const missing = handled.find((name) => !this.setup[name] && !optional.includes(name));
    if (missing) throw invalid(`${this.name} needs a handler for ${missing}.`);
  }
}

function defaultPath(kind: ApplianceKind): string {
  if (kind === "root") return ROOT_PATH;
  return `${ROOT_PATH}/${kind.replace(/(?:^|-)(\w)/g, (_, letter: string) => letter.toUpperCase())}`;
}

const invalid = (problem: string): JoyneryError => new JoyneryError("invalid-value", problem);
