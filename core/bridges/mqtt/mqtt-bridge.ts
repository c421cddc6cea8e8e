import { version } from "../../../package.json";
import type { Bridge, BridgeStart, MqttChoices, MqttConfig } from "../../api/bridge-contract.ts";
import type { Api } from "../../api/client.ts";
import type { BridgeContext } from "./bridge-context.ts";
import { BrokerLink } from "./broker-link.ts";
import { Commands } from "./commands.ts";
import { birthTopic } from "./home-assistant/discovery.ts";
import { publishNotifications } from "./notifications.ts";
import { Outbox } from "./outbox.ts";
import { PublishedDevices } from "./published-devices.ts";
import { PublishedScenes } from "./published-scenes.ts";
import { readBack } from "./read-back.ts";
import { OFFLINE, Topics } from "./topics.ts";

export async function startMqttBridge(
  api: Api,
  { config, choices, report, clock }: BridgeStart<MqttConfig, MqttChoices>,
): Promise<Bridge<MqttConfig, MqttChoices>> {
  const { discoveryPrefix } = config;
  const instance = await api.host.identify();
  const closing = new AbortController();
  const topics = new Topics(config.prefix);
  const outbox = new Outbox(clock);
  const context: BridgeContext = {
    api,
    topics,
    discoveryPrefix,
    instance,
    outbox,
    report,
    signal: closing.signal,
  };

  outbox.retain(topics.info, JSON.stringify({ version, instance, discoveryPrefix }));
  const devices = new PublishedDevices(context, choices);
  const scenes = new PublishedScenes(context, devices);
  const commands = new Commands(context, devices, scenes, clock);
  publishNotifications(context, devices);
  const link = new BrokerLink({
    config,
    topics,
    outbox,
    report,
    clock,
    birthTopic: discoveryPrefix && birthTopic(discoveryPrefix),
    async readBack(connection) {
      // Until then, every scene's discovery would seem left over.
      await connection.waitFor(scenes.loaded);
      const leftovers = await readBack(connection, context);
      for (const topic of leftovers.stale) outbox.clear(topic);
      for (const [id, found] of leftovers.devices) devices.adopt(id, found);
    },
    onCommand: (message, leftMs) => commands.receive(message, leftMs),
  });

  return {
    choose: (next) => devices.choose(next),
    async close(next = config) {
      closing.abort();
      devices.sayOffline();
      outbox.retain(topics.bridgeAvailability, OFFLINE);
      outbox.clearWhere(orphanedBy(config, next, topics));
      await link.close();
    },
  };
}

/** Another port or scheme is taken for the same broker. */
function orphanedBy(config: MqttConfig, next: MqttConfig, topics: Topics): (topic: string) => boolean {
  const hasMoved =
    new URL(next.url).hostname !== new URL(config.url).hostname || next.prefix !== config.prefix;
  return (topic) => hasMoved || (next.discoveryPrefix !== config.discoveryPrefix && !topics.contains(topic));
}
