// Home Assistant's MQTT discovery: one retained message for each of its entities.
import type { CommandReader, DeviceMessages, ExposedDevice } from "../exposed-device.ts";
import { OFFLINE, ONLINE, type Topics } from "../topics.ts";
import { bridgeComponents } from "./bridge-components.ts";
import { DeviceTopics, type Component } from "./component.ts";
import { deviceComponents } from "./device-components.ts";
import { addressOf, BRIDGE, deviceIdentifier } from "./ids.ts";

export { birthTopic, discoveryFilter, ownDiscoveryTopic } from "./ids.ts";

const ORIGIN = { name: "Joynery" };

/**
 * The discovery messages come first. They are to be sent and cleared in this order, as Home Assistant checks a state
 * against the options and the range that it knows.
 */
export function deviceMessages(
  { summary, state, room }: ExposedDevice,
  topics: Topics,
  discoveryPrefix: string,
): DeviceMessages {
  const { id } = summary;
  const deviceTopics = new DeviceTopics(topics, id);
  const device = {
    identifiers: [deviceIdentifier(topics, id)],
    name: summary.name,
    manufacturer: summary.manufacturer || undefined,
    model: summary.model || undefined,
    suggested_area: room,
    via_device: deviceIdentifier(topics, BRIDGE),
  };
  const configs = new Map<string, string>();
  const states = new Map<string, string>();
  const commands = new Map<string, CommandReader>();
  for (const component of deviceComponents(state.entities, deviceTopics)) {
    const availability = [topics.bridgeAvailability, topics.availability(id)];
    if (component.isAvailable !== undefined) {
      const topic = deviceTopics.extra("available", component.entityKey ?? component.key);
      availability.push(topic);
      states.set(topic, component.isAvailable ? ONLINE : OFFLINE);
    }
    const { topic, uniqueId } = addressOf(component, id, topics, discoveryPrefix);
    configs.set(topic, configOf(component, uniqueId, device, availability));
    for (const [each, payload] of Object.entries(component.retained ?? {})) states.set(each, payload);
    for (const [each, read] of Object.entries(component.commands ?? {})) commands.set(each, read);
  }
  return { retained: new Map([...configs, ...states]), commands };
}

/** Retained payloads by topic. */
export function bridgeMessages(
  { sceneNames, version }: { readonly sceneNames: readonly string[]; readonly version: string },
  topics: Topics,
  discoveryPrefix: string,
): ReadonlyMap<string, string> {
  const device = {
    identifiers: [deviceIdentifier(topics, BRIDGE)],
    name: "Joynery",
    model: "AllJoyn bridge",
    sw_version: version,
  };
  return new Map(
    bridgeComponents(sceneNames, topics).map((component) => {
      const { topic, uniqueId } = addressOf(component, BRIDGE, topics, discoveryPrefix);
      return [topic, configOf(component, uniqueId, device, [topics.bridgeAvailability])];
    }),
  );
}

function configOf(
  { name, config }: Component,
  uniqueId: string,
  device: object,
  availability: string[],
): string {
  return JSON.stringify({
    name,
    unique_id: uniqueId,
    device,
    origin: ORIGIN,
    availability: availability.map((topic) => ({ topic })),
    availability_mode: "all",
    ...config,
  });
}
