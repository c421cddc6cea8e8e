import type { Entity, NumberEntity } from "../../core/api/types.ts";

/** Speakers count their volume in steps of their own. */
export function percentOf({ min = 0, max = 100 }: NumberEntity, value: number): number {
  return max > min ? Math.round((100 * (value - min)) / (max - min)) : 0;
}

export function controlOf<Type extends Entity["type"]>(
  controls: readonly Entity[] | undefined,
  key: string,
  type: Type,
): Extract<Entity, { type: Type }> | undefined {
  return controls?.find(
    (each): each is Extract<Entity, { type: Type }> => each.key === key && each.type === type,
  );
}

/** A plug that is on is no light. */
export function isLit(controls: readonly Entity[] | undefined): boolean {
  const { value, appliance = "lamp" } = controlOf(controls, "power", "switch") ?? {};
  return value === true && appliance === "lamp";
}
