import type { DeviceState, Entity } from "../../drivers/entity.ts";

const LOGGED_ROLES: readonly Entity["role"][] = ["locked", "closed", "triggered"];

/**
 * The locks, doors and sensors that have changed, each labelled with its new state. One that changed while its device
 * could not be read is left out, as nobody knows when.
 */
export function stateChanges(before: DeviceState | undefined, after: DeviceState): Entity[] {
  return after.entities.flatMap((entity) => {
    if (entity.type !== "switch" || !entity.states || !LOGGED_ROLES.includes(entity.role)) return [];
    const earlier = before?.entities.find(({ key }) => key === entity.key);
    const hasFlipped = earlier?.available && entity.value !== null && earlier.value === !entity.value;
    const state = entity.value ? entity.states.on : entity.states.off;
    return hasFlipped ? { ...entity, label: `${entity.label}: ${state}` } : [];
  });
}
