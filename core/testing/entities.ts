import type { Controller } from "../controller/controller.ts";
import type { DeviceSpec } from "../device/hosted-device.ts";
import type { DeviceState, Entity, EntityValues, StateChange } from "../drivers/entity.ts";
import { World } from "./world.ts";

export const valuesOf = (state: DeviceState | undefined): Record<string, unknown> =>
  Object.fromEntries(state?.entities.map(({ key, value }) => [key, value]) ?? []);

export const entityOf = (state: DeviceState | undefined, key: string): Entity | undefined =>
  state?.entities.find((entity) => entity.key === key);

/** Watches until it is stopped or the controller closes. `states` holds the newest of each device, by id. */
export function watchEntities(controller: Controller, id?: string) {
  const watching = new AbortController();
  const changes: StateChange[] = [];
  const states = new Map<string, DeviceState>();
  const listener = (change: StateChange): void => {
    changes.push(change);
    for (const state of change.devices) states.set(state.id, state);
    for (const forgotten of change.forgotten) states.delete(forgotten);
  };
  return {
    changes,
    states,
    ended: controller.entities.watch(id, listener, watching.signal),
    stop: () => watching.abort(),
    get state() {
      return states.get(id ?? "");
    },
  };
}

/** A device and a controller, with the store's operations on that device run on the fake clock. */
export async function pairForEntities(spec: DeviceSpec, world = new World()) {
  const pair = await world.pair(spec);
  const { controller, id } = pair;
  return {
    ...pair,
    world,
    read: () => world.run(controller.entities.read(id)),
    set: (values: EntityValues) => world.run(controller.entities.set(id, values)),
    async watch() {
      const watch = watchEntities(controller, id);
      await world.clock.waitFor(() => watch.state);
      return watch;
    },
  };
}

/** One line for each entity, as in `Oven/Target: Target, writable number 180 °C from 50 to 250`. */
export const entityLines = ({ entities }: DeviceState): string[] =>
  entities.map((entity) => {
    const words = [
      entity.writable && "writable",
      entity.type,
      entity.problem ? `(${entity.problem.code})` : entity.value !== null && String(entity.value),
      "unit" in entity && entity.unit,
      "min" in entity && `from ${entity.min}`,
      "max" in entity && `to ${entity.max}`,
      "options" in entity && `of ${entity.options?.map(({ label }) => label).join("|")}`,
    ];
    const heading = entity.group ? `${entity.group}/` : "";
    return `${heading}${entity.key}: ${entity.label}, ${words.filter(Boolean).join(" ")}`;
  });
