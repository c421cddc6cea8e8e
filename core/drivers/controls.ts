// One function for each type of entity, from which drivers build their controls.
import type { Failure } from "../base/errors.ts";
import type { Control } from "./driver.ts";
import type { Entity, EntityOption, EntityValue, Occurrence, SwitchEntity } from "./entity.ts";

/** Where an entity's value comes from, and goes to. */
export interface Source<T> {
  /** Undefined if it is not known. */
  readonly value: T | undefined;
  /** True unless given. */
  readonly available?: boolean;
  /** True if there is a `write`, unless given. */
  readonly writable?: boolean;
  /** Makes the entity unavailable. */
  readonly problem?: Failure;
  check?(value: T): void;
  write?(value: T): Promise<unknown>;
}

export type Labelled = Pick<Entity, "label" | "group" | "role" | "description">;

interface Bound<T> extends Labelled {
  readonly value: Source<T>;
}

interface WithUnit {
  readonly unit?: string;
}

/** A fixed number, or one that the device tells. */
type Limit = number | Source<number>;

const limitOf = (limit: Limit | undefined): number | undefined =>
  typeof limit === "object" ? limit.value : limit;

function commonFields<Type extends string, T>(key: string, type: Type, bound: Bound<T>) {
  const { value, write, writable = write !== undefined, available = true, problem } = bound.value;
  return {
    key,
    label: bound.label,
    type,
    value: value ?? null,
    writable,
    available: available && !problem,
    group: bound.group,
    role: bound.role,
    description: bound.description,
    problem,
  };
}

/** The store has checked a value against its entity, so the value has the source's type. */
function writerOf<T extends EntityValue>(source: Source<T>): Pick<Control, "check" | "write"> {
  const { check, write } = source as Source<EntityValue>;
  return { check, write };
}

export function toggle(key: string, bound: Bound<boolean> & Pick<SwitchEntity, "states">): Control {
  const entity = { ...commonFields(key, "switch", bound), states: bound.states };
  return { entity, ...writerOf(bound.value) };
}

export function number(
  key: string,
  bound: Bound<number> & WithUnit & { readonly min?: Limit; readonly max?: Limit; readonly step?: Limit },
): Control {
  const fields = commonFields(key, "number", bound);
  const entity = {
    ...fields,
    // JSON has no way to write the others.
    value: Number.isFinite(fields.value) ? fields.value : null,
    unit: bound.unit,
    min: limitOf(bound.min),
    max: limitOf(bound.max),
    // Devices give 0 to say that any value will do.
    step: limitOf(bound.step) || undefined,
  };
  return { entity, ...writerOf(bound.value) };
}

export function choice<T extends EntityValue>(
  key: string,
  bound: Bound<T> & WithUnit & { readonly options: readonly (EntityOption & { readonly value: T })[] },
): Control {
  const entity = { ...commonFields(key, "choice", bound), unit: bound.unit, options: bound.options };
  return { entity, ...writerOf(bound.value) };
}

export function text(key: string, bound: Bound<string> & WithUnit): Control {
  return { entity: { ...commonFields(key, "text", bound), unit: bound.unit }, ...writerOf(bound.value) };
}

export function date(key: string, bound: Bound<string>): Control {
  return { entity: commonFields(key, "date", bound), ...writerOf(bound.value) };
}

export function time(key: string, bound: Bound<string>): Control {
  return { entity: commonFields(key, "time", bound), ...writerOf(bound.value) };
}

export function color(key: string, bound: Bound<string>): Control {
  return { entity: commonFields(key, "color", bound), ...writerOf(bound.value) };
}

interface Button extends Labelled, Pick<Source<never>, "available" | "problem"> {
  readonly question?: string;
  readonly options?: readonly EntityOption[];
  /** Only an unavailable button can do without. */
  press?(answer: EntityValue): Promise<unknown>;
}

export function button(key: string, { question, options, press, ...rest }: Button): Control {
  const source = { value: undefined, writable: true, available: rest.available, problem: rest.problem };
  const fields = commonFields<"button", never>(key, "button", { ...rest, value: source });
  return { entity: { ...fields, question, options }, write: press };
}

export function event(key: string, bound: Bound<Occurrence>): Control {
  return { entity: commonFields(key, "event", bound) };
}
