import { useEffect, useId, useState } from "react";
import type { DeviceState, DeviceSummary, Entity, EntityValue } from "../../core/api/types.ts";
import { fromFailure, hasCode, JoyneryError, LOCKED, toFailure } from "../../core/base/errors.ts";
import { api } from "../api/client.ts";
import type { Loading } from "../api/use-query.ts";
import { useSubscription } from "../api/use-subscription.ts";
import type { View, WidgetCommands } from "../panel/view.ts";
import { closeView, replaceWidgets, resetView } from "../stores/panels.ts";
import { refusalOf } from "./problems.ts";
import { answersOf, pathOf, questionPathOf, widgetsOf } from "./widgets.ts";

/**
 * A device's entities, live while the component is shown, and the view in which they are widgets. `onLocked` is called
 * when a change is refused for want of a passcode.
 */
export function useEntities(
  device: DeviceSummary,
  onLocked: () => void,
): { entities: Loading<DeviceState>; view: View } {
  const { id } = device;
  const key = useId();
  const [state, setState] = useState<DeviceState>();
  useEffect(() => {
    resetView(key, undefined);
    return () => closeView(key);
  }, [key]);

  function show(next: DeviceState): void {
    const refusal = refusalOf(next);
    replaceWidgets(
      key,
      next.entities.flatMap((entity) => widgetsOf(entity, next.problem, refusal)),
    );
    setState(next);
  }
  const subscription = useSubscription(
    api.entities.watch,
    { id },
    { onEvent: ({ devices }) => devices.forEach(show) },
  );

  function entityAt(path: string): Entity {
    const entity = state?.entities.find((each) => pathOf(each) === path || questionPathOf(each) === path);
    if (!entity) throw new JoyneryError("unsupported", `${device.name} no longer has this.`);
    return entity;
  }

  async function set(entity: Entity, value: EntityValue | null): Promise<void> {
    try {
      // The answer is shown too, as the pending value may go before the subscription has told the new one.
      show(await api.entities.set({ id, values: { [entity.key]: value } }));
    } catch (error) {
      if (hasCode(error, ...LOCKED)) onLocked();
      throw withLabel(error, entity);
    }
  }

  const commands: WidgetCommands = {
    set: async (path, value) => set(entityAt(path), value),
    run: async (path) => set(entityAt(path), null),
    async press(path, button) {
      const entity = entityAt(path);
      const answer = entity.type === "button" ? answersOf(entity)[button]?.value : undefined;
      if (answer !== undefined) await set(entity, answer);
    },
  };
  return {
    entities: { ...subscription, value: state },
    view: { key, device, commands, error: subscription.error, reopen: subscription.reload },
  };
}

/** The API's errors call an entity by its key, which this screen does not show. */
function withLabel(error: unknown, { key, label }: Entity): unknown {
  const failure = toFailure(error);
  if (!failure.message.startsWith(`${key} `)) return error;
  return fromFailure({ ...failure, message: label + failure.message.slice(key.length) });
}
