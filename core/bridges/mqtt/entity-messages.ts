// A device's plain topics, which need no Home Assistant.
import type { DeviceState, Entity } from "../../api/types.ts";
import type { CommandReader, DeviceMessages, ExposedDevice } from "./exposed-device.ts";
import { readValue } from "./payloads.ts";
import { isSecret } from "./secrets.ts";
import type { Topics } from "./topics.ts";

/** False while it is offline, and while it is locked, failing or loading with nothing that works. */
export const isUsable = ({ online, loading, problem, entities }: DeviceState): boolean =>
  online && (entities.some(({ available }) => available) || (!loading && !problem));

/** All of its entities are known. */
export const isRead = ({ online, loading, problem }: DeviceState): boolean => online && !loading && !problem;

/** An unusable device keeps its last values, as its availability says that they are old. */
export function withShownValue(entity: Entity, isOfUsableDevice: boolean): Entity {
  const isHidden = isSecret(entity) || (isOfUsableDevice && entity.problem !== undefined);
  return isHidden ? { ...entity, value: null } : entity;
}

export function detailsOf({ summary, state, room }: ExposedDevice) {
  const { id, manufacturer, model } = summary;
  return { id, name: state.name, room, manufacturer, model };
}

const hasState = (entity: Entity): boolean =>
  entity.type !== "button" && entity.type !== "event" && !isSecret(entity);

/** `instance` marks the device as this Joynery's. */
export function entityMessages(device: ExposedDevice, topics: Topics, instance?: string): DeviceMessages {
  const { id, entities, problem, alerts } = device.state;
  const retained = new Map<string, string>();
  const commands = new Map<string, CommandReader>();
  for (const entity of entities) {
    const { key, value } = entity;
    if (hasState(entity)) retained.set(topics.state(id, key), JSON.stringify(value));
    commands.set(topics.set(id, key), (payload) => ({ [key]: readValue(entity, payload) }));
  }
  const described = entities.map((entity) => ({
    ...entity,
    value: undefined,
    secret: isSecret(entity) || undefined,
    topic: topics.state(id, entity.key),
  }));
  const info = { ...detailsOf(device), instance, problem, alerts, entities: described };
  retained.set(topics.deviceInfo(id), JSON.stringify(info));
  return { retained, commands };
}
