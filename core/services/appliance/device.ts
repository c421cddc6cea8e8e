// The device side of the Common Device Model.
import { JoyneryError } from "../../base/errors.ts";
import type { Bus } from "../../bus/bus.ts";
import type { Implementation } from "../../bus/objects.ts";
import type { Interface } from "../../rpc/interface.ts";
import type { Value } from "../../wire/values.ts";
import type { FieldDefinitions } from "../about/field-store.ts";
import { matchLanguage } from "../about/language.ts";
import { textIn, type Text } from "../control-panel/widgets.ts";
import { LIMITS } from "./device-limits.ts";
import { METHOD_RULES, type MethodRule } from "./device-methods.ts";
import type { Appliance, ServedInterface } from "./device-part.ts";
import { applianceError } from "./interfaces/errors.ts";
import { kindField } from "./kinds.ts";

// The tables are typed where they are written. Here they are looked up by name.
type Table<Rule> = Readonly<Record<string, Readonly<Record<string, Rule>> | undefined>>;
const limits = LIMITS as Table<(asked: Value, values: object) => Value>;
const methodRules = METHOD_RULES as Table<MethodRule<object, object>>;

type Handler = ((argument: unknown) => unknown) | undefined;

/** Adds what the reference announces of an appliance. Config can change its location. */
export function withApplianceFields(fields: FieldDefinitions, parts: readonly Appliance[]): FieldDefinitions {
  const { about, settings } = fields;
  const Location = settings?.Location ?? about.Location ?? "";
  return {
    ...fields,
    about: { ...about, ...kindField(parts), Location },
    settings: { ...settings, Location },
  };
}

/** Exports the parts' objects, and signals their changes until the bus closes. */
export function serveAppliance(bus: Bus, parts: readonly Appliance[], languages: readonly string[]): void {
  for (const [index, part] of parts.entries()) {
    if (parts.findIndex(({ path }) => path === part.path) !== index) {
      throw new JoyneryError("invalid-value", `Two parts are at ${part.path}. Give each a path of its own.`);
    }
    const checkRemoteControl = (): void => {
      if (parts.some((other) => forbidsControl(other, part.path))) {
        throw applianceError("RemoteControlDisabled");
      }
    };
    for (const served of part.interfaces.values()) {
      serveInterface(bus, { part, served, languages, checkRemoteControl });
    }
  }
}

/** A part's switch for remote control also covers the parts below it. */
function forbidsControl(part: Appliance, path: string): boolean {
  const covers = part.path === "/" || `${path}/`.startsWith(`${part.path}/`);
  return covers && part.interfaces.get("RemoteControllability")?.values.IsControllable === false;
}

interface Context {
  readonly part: Appliance;
  readonly served: ServedInterface;
  readonly languages: readonly string[];
  checkRemoteControl(): void;
}

function serveInterface(bus: Bus, context: Context): void {
  const { part, served } = context;
  const { declaration } = served;
  const implementation = {
    properties: byName(declaration.properties, (name) => ({
      get: () => served.onWire(name),
      set: (value: Value) => write(context, name, value),
    })),
    methods: byName(declaration.methods, (name) => (args: object) => call(context, name, args)),
  };
  const object = bus.export(part.path, declaration, implementation as Implementation<Interface>, {
    announced: true,
  });
  const signal = (name: string) =>
    object.emitChanged({ [name]: served.onWire(name) }, { sessionId: "hosted" });
  bus.closed.on(served.changed.on(signal));
}

function byName<T>(members: object = {}, implement: (name: string) => T): Record<string, T> {
  return Object.fromEntries(Object.keys(members).map((name) => [name, implement(name)]));
}

async function write({ served, checkRemoteControl }: Context, property: string, asked: Value): Promise<void> {
  checkRemoteControl();
  const value = limits[served.name]?.[property]?.(asked, served.values) ?? asked;
  await (served.setup[`set${property}`] as Handler)?.(value);
  served.values[property] = value;
}

async function call(context: Context, method: string, args: object): Promise<unknown> {
  const { part, served } = context;
  if (method === "GetAlertCodesDescription") return { description: descriptions(context, args) };
  if (method === "GetVendorPhasesDescription") {
    return { phasesDescription: descriptions(context, args).map(([code, text]) => [code, text, text]) };
  }
  // Reading stays possible while remote control is off.
  if (!method.startsWith("Get")) context.checkRemoteControl();
  const handler = served.setup[method] as Handler;
  if (!handler && served.name === "Timer") throw applianceError("InvalidValue");
  const rule = methodRules[served.name]?.[method];
  rule?.check?.(args, part.values);
  const before = structuredClone(part.values);
  const results = await handler?.(args);
  rule?.apply?.(args, part.values, before);
  return results;
}

function descriptions(
  { served, languages }: Context,
  { languageTag }: { languageTag?: string },
): [code: number, text: string][] {
  const language = languageTag ? matchLanguage(languageTag, languages) : languages[0];
  if (!language) throw applianceError("LanguageNotSupported");
  const texts = (served.setup.descriptions ?? {}) as Record<number, Text>;
  return Object.entries(texts).map(([code, text]) => [Number(code), textIn(text, language)]);
}
