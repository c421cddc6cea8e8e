// Finds the entities that belong together, such as a lamp's power and its brightness.
import type { Entity } from "../../../api/types.ts";
import { groupBy } from "../../../base/collections.ts";

export const prefixOf = (key: string): string => key.slice(0, key.lastIndexOf(".") + 1);

/** Its role, or else the fixed last word of a standard appliance's key, such as `fanAuto` or `co2`. */
export function meaningOf({ role, appliance, key }: Entity): string | undefined {
  return role ?? (appliance && key.slice(prefixOf(key).length));
}

/** The entities with a meaning of a device, or of one part of it. */
export class Part {
  constructor(private readonly entities: readonly Entity[]) {}

  /** A profile may have given it another type, and then it is not found. */
  find<Type extends Entity["type"]>(meaning: string, type: Type): (Entity & { type: Type }) | undefined {
    return this.entities.find(
      (entity): entity is Entity & { type: Type } => entity.type === type && meaningOf(entity) === meaning,
    );
  }

  findWritable<Type extends Entity["type"]>(meaning: string, type: Type) {
    const entity = this.find(meaning, type);
    return entity?.writable ? entity : undefined;
  }
}

/** It goes by the keys' prefixes, as a profile may change the groups. */
export function partsOf(entities: readonly Entity[]): Part[] {
  const known = entities.filter((entity) => meaningOf(entity) !== undefined);
  const byPrefix = groupBy(known, ({ key }) => prefixOf(key));
  return [...byPrefix.values()].map((members) => new Part(members));
}

/** A part's keys have a prefix. What has none stands for the whole device. */
export const nameOfPart = ({ key, group }: Entity): string | null => (key.includes(".") && group) || null;
