// Properties that only describe another one: its unit, its range, its choices or its label. Devices use them for what
// differs between units, and Microsoft's bridge for everything, as its adapters write no annotations.
import { shorten } from "../../base/shorten.ts";
import type { Json } from "../../wire/json-values.ts";
import type { DescribedMember } from "../driver.ts";
import type { EntityOption } from "../entity.ts";
import { isNumber, type Meaning } from "../member-control.ts";
import { labelFromName } from "../names.ts";

const BRIDGED = /Bridge\./;
const MAX_OPTIONS = 256;
/** The EnOcean bridge sends every value as text. */
const MEASURES = /^(Temperature|Humidity|Brightness)$/;

type Aspect = "label" | "description" | "unit" | "min" | "max" | "range" | "options" | "nothing";

/** A name that has no subject in it speaks of its interface's main value. */
const NAMES: readonly (readonly [RegExp, Aspect])[] = [
  [/^Label$/, "label"],
  [/^Help$/, "description"],
  [/^(\w*?)Units?$/, "unit"],
  [/^Min(\w*)$/, "min"],
  [/^Max(\w*)$/, "max"],
  [/^Range$/, "range"],
  [/^(?:ValidValues|Supported(\w+))$/, "options"],
  // OpenZWave's own bookkeeping.
  [/^(?:Genre|Index|Instance)$/, "nothing"],
];

export interface Companion {
  readonly member: DescribedMember;
  readonly subject: DescribedMember;
  readonly aspect: Aspect;
}

/** Among the properties of one interface. */
export function findCompanions(properties: readonly DescribedMember[]): Companion[] {
  const candidates = properties.flatMap((member) => {
    const [pattern, aspect] = NAMES.find(([pattern]) => pattern.test(member.address.name)) ?? [];
    if (!pattern || !aspect || !isFixed(member, aspect)) return [];
    return [{ member, aspect, named: pattern.exec(member.address.name)?.[1] }];
  });
  const others = properties.filter((each) => !candidates.some(({ member }) => member === each));
  const numbers = others.filter(({ signatures: [signature = ""] }) => isNumber(signature));
  const withName = (name: string) => others.find(({ address }) => address.name === name);
  const main = withName("Value") ?? (numbers.length === 1 ? numbers[0] : undefined);
  return candidates.flatMap(({ member, aspect, named }) => {
    const subject = named ? (withName(named) ?? withName(named.replace(/s$/, ""))) : main;
    return subject ? [{ member, aspect, subject }] : [];
  });
}

/** A `MaxTemperature` that changes may be a reading or a setting. The bridge for OIC declares everything writable. */
function isFixed({ address, access, emitsChanged }: DescribedMember, aspect: Aspect): boolean {
  if (access === "write") return false;
  return (
    BRIDGED.test(address.interface) ||
    (access === "read" && (emitsChanged === "const" || aspect === "options"))
  );
}

/** What the companions' values say of their subject. */
export function meaningFrom(
  subject: DescribedMember,
  values: ReadonlyMap<Aspect, Json | undefined>,
): Meaning & { label?: string } {
  const { address, access, annotations } = subject;
  const textOf = (aspect: Aspect): string | undefined => {
    const value = values.get(aspect);
    return (typeof value === "string" && value.trim()) || undefined;
  };
  const [low, high] = itemsOf(values.get("range"));
  const min = numberOf(values.get("min") ?? low) ?? annotations.min;
  const max = numberOf(values.get("max") ?? high) ?? annotations.max;
  return {
    label: textOf("label"),
    description: textOf("description") ?? annotations.description,
    unit: textOf("unit") ?? annotations.unit,
    // OpenZWave gives 0 for both where it has no range.
    ...((min ?? -Infinity) < (max ?? Infinity) && { min, max }),
    options: optionsFrom(itemsOf(values.get("options")), subject),
    isNumeral: BRIDGED.test(address.interface) && access === "read" && isTextualMeasure(subject),
  };
}

const isTextualMeasure = ({ address, signatures }: DescribedMember): boolean =>
  signatures[0] === "s" && MEASURES.test(address.name);

/** A list, or text with commas. */
function itemsOf(value: Json | undefined): Json[] {
  if (typeof value === "string") return value.split(",").map((item) => item.trim());
  return Array.isArray(value) ? value : [];
}

function numberOf(value: Json | undefined): number | undefined {
  const number = typeof value === "string" && value !== "" ? Number(value) : value;
  return typeof number === "number" && Number.isFinite(number) ? number : undefined;
}

function optionsFrom(items: readonly Json[], subject: DescribedMember): EntityOption[] | undefined {
  const [signature = ""] = subject.signatures;
  const names = Object.entries(subject.annotations.enum ?? {});
  const options = [...new Set(items)].flatMap((value): EntityOption[] => {
    const fits =
      typeof value === "number" ? isNumber(signature) : typeof value === "string" && signature === "s";
    if (!fits || value === "" || typeof value === "object") return [];
    const [name = String(value)] = names.find(([, number]) => number === value) ?? [];
    return [{ value, label: shorten(labelFromName(name)) }];
  });
  return options.length > 0 && options.length <= MAX_OPTIONS ? options : undefined;
}
