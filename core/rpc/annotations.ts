// The annotations that say what a member means, written into introspection XML and read from it.
import { getOrCreate } from "../base/collections.ts";
import type { Described, ValueAnnotations } from "./interface.ts";
import { attribute, childrenOf, element, type Element } from "./xml.ts";

const DOC_STRING = "org.alljoyn.Bus.DocString";
const DEPRECATED = "org.freedesktop.DBus.Deprecated";
const TYPE = "org.alljoyn.Bus.Type";
const ENUM_VALUE = /^org\.alljoyn\.Bus\.Enum\.([^.]+)\.Value\.(.+)$/;
/** An enum alone, or lists of it. */
const NAMED_TYPE = /^a*\[([^\]]+)\]$/;
const INTEGERS = /^a*[ynqiuxt]$/;
const NUMERAL = /^(?:[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?|0x[\da-f]+)$/i;
/** Each member that uses an enum repeats it, so a larger one is ignored. */
const MAX_ENUM_VALUES = 256;

type Enum = NonNullable<ValueAnnotations["enum"]>;
/** Those of one interface, by name. */
export type Enums = ReadonlyMap<string, Enum>;

export const annotationIf = (value: boolean | string | undefined, name: string): Element[] =>
  value ? [element("annotation", { name, value: String(value) })] : [];

export function annotationOf(owner: Element, name: string): string {
  return attribute(
    childrenOf(owner, "annotation").find((each) => attribute(each, "name") === name),
    "value",
  );
}

export const isAnnotated = (owner: Element, name: string): boolean => annotationOf(owner, name) === "true";

export const describedElements = ({ description, deprecated }: Described): Element[] => [
  ...annotationIf(description, `${DOC_STRING}.En`),
  ...annotationIf(deprecated, DEPRECATED),
];

/** Collects the enums of an interface's members, as the XML defines them on the interface. */
export class EnumWriter {
  readonly #enums = new Map<string, Enum>();

  /** Returns the name that it gets, which has a number if a different enum has the wanted one. */
  add(wanted: string, values: Enum): string {
    const isFree = (name: string): boolean =>
      JSON.stringify(this.#enums.get(name) ?? values) === JSON.stringify(values);
    let name = wanted;
    for (let count = 2; !isFree(name); count++) name = `${wanted}${count}`;
    this.#enums.set(name, values);
    return name;
  }

  elements(): Element[] {
    return [...this.#enums].flatMap(([name, values]) =>
      Object.entries(values).flatMap(([label, value]) =>
        annotationIf(String(value), `org.alljoyn.Bus.Enum.${name}.Value.${label}`),
      ),
    );
  }
}

/** For the property or the argument with this name and signature. */
export function valueElements(
  name: string,
  signature: string,
  annotations: ValueAnnotations = {},
  enums: EnumWriter,
): Element[] {
  const { enum: values, enumName = name.charAt(0).toUpperCase() + name.slice(1) } = annotations;
  const lists = signature.replace(/[^a].*/, "");
  return [
    ...describedElements(annotations),
    ...annotationIf(values && `${lists}[${enums.add(enumName, values)}]`, `${TYPE}.Name`),
    ...annotationIf(annotations.unit, `${TYPE}.Units`),
    ...annotationIf(annotations.min?.toString(), `${TYPE}.Min`),
    ...annotationIf(annotations.max?.toString(), `${TYPE}.Max`),
    ...annotationIf(annotations.default?.toString(), `${TYPE}.Default`),
    ...annotationIf(annotations.displayHint, `${TYPE}.DisplayHint`),
  ];
}

/** The descriptions by language tag. That of a `<description>` may have no tag. */
export function textsOf(owner: Element): Map<string, string> {
  const texts = new Map<string, string>();
  const add = (tag: string, text = ""): void => {
    if (text.trim()) texts.set(tag.replaceAll("_", "-"), oneLine(text));
  };
  for (const each of childrenOf(owner, "description")) add(attribute(each, "language"), each.text);
  for (const each of childrenOf(owner, "annotation")) {
    const name = attribute(each, "name");
    if (`${name}.`.startsWith(`${DOC_STRING}.`)) {
      add(name.slice(DOC_STRING.length + 1), attribute(each, "value"));
    }
  }
  return texts;
}

export function parseDescribed(owner: Element): Described {
  const texts = textsOf(owner);
  const english = [...texts.keys()].find((tag) => /^en(-|$)/i.test(tag));
  return whereGiven({
    description: texts.get(english ?? ""),
    deprecated: isAnnotated(owner, DEPRECATED) || undefined,
  });
}

export function parseEnums(owner: Element): Enums {
  const enums = new Map<string, Map<string, number>>();
  for (const each of childrenOf(owner, "annotation")) {
    const [, name, label] = ENUM_VALUE.exec(attribute(each, "name")) ?? [];
    const value = numberFrom(attribute(each, "value"));
    if (name === undefined || label === undefined || value === undefined) continue;
    if (Number.isSafeInteger(value)) getOrCreate(enums, name, () => new Map()).set(label, value);
  }
  // The C++ library sends annotations in the order of their names, which means nothing.
  const byValue = (values: Map<string, number>) => [...values].sort(([, a], [, b]) => a - b);
  return new Map(
    [...enums]
      .filter(([, values]) => values.size <= MAX_ENUM_VALUES)
      .map(([name, values]) => [name, Object.fromEntries(byValue(values))]),
  );
}

/** Of a property or an argument. An annotation that makes no sense is left out. */
export function parseValueAnnotations(owner: Element, enums: Enums): ValueAnnotations {
  const signature = attribute(owner, "type");
  const text = (name: string): string => oneLine(annotationOf(owner, `${TYPE}.${name}`));
  const [, enumName = ""] = NAMED_TYPE.exec(text("Name")) ?? [];
  const values = INTEGERS.test(signature) ? enums.get(enumName) : undefined;
  const min = numberFrom(text("Min"));
  const max = numberFrom(text("Max"));
  const isEmptyRange = min !== undefined && max !== undefined && min > max;
  return whereGiven({
    ...parseDescribed(owner),
    unit: text("Units") || undefined,
    ...(!isEmptyRange && { min, max }),
    default: defaultFrom(text("Default"), signature),
    displayHint: text("DisplayHint") || undefined,
    ...(values && { enum: values, enumName }),
  });
}

function defaultFrom(text: string, signature: string): ValueAnnotations["default"] {
  if (signature === "b") return ["true", "false"].includes(text) ? text === "true" : undefined;
  return /^[ynqiud]$/.test(signature) ? numberFrom(text) : text || undefined;
}

function numberFrom(text: string): number | undefined {
  const number = NUMERAL.test(text.trim()) ? Number(text) : NaN;
  return Number.isFinite(number) ? number : undefined;
}

const oneLine = (text: string): string => text.trim().replace(/\s+/g, " ");

const whereGiven = <T extends object>(fields: T): T =>
  Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined)) as T;
