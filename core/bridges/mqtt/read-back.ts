// Reads from the broker what this Joynery has left there, as it stores no list of its own.
import * as z from "zod";
import { TOPIC_PREFIX } from "../../api/bridge-contract.ts";
import { getOrCreate } from "../../base/collections.ts";
import type { BridgeContext } from "./bridge-context.ts";
import type { BrokerConnection } from "./broker-connection.ts";
import { discoveryFilter, ownDiscoveryTopic } from "./home-assistant/discovery.ts";
import { ONLINE, Topics } from "./topics.ts";

/** One for each number of levels that a prefix can have. */
const INFO_FILTERS = ["+", "+/+", "+/+/+", "+/+/+/+"].map((prefix) => new Topics(prefix).info);
const INFO_ENDING = new Topics("").info;

const marked = z.object({
  instance: z.string().optional(),
  discoveryPrefix: z.string().regex(TOPIC_PREFIX).optional(),
});

/** Where a bridge publishes. */
interface Place {
  readonly topics: Topics;
  readonly discoveryPrefix: string | undefined;
}

export interface Leftovers {
  /** Payloads by topic, by the id of their device. */
  readonly devices: ReadonlyMap<string, ReadonlyMap<string, string>>;
  /** Topics that are of no use any more, such as a deleted scene's or a former prefix's. */
  readonly stale: readonly string[];
}

function markIn(payload = ""): z.infer<typeof marked> {
  try {
    return marked.parse(JSON.parse(payload));
  } catch {
    return {};
  }
}

export const instanceIn = (payload: string | undefined): string | undefined => markIn(payload).instance;

/** Undefined for a topic that is not the bridge's. */
function ownerOf(topic: string, { topics, discoveryPrefix }: Place): { deviceId?: string } | undefined {
  const deviceId = topics.deviceOf(topic);
  if (deviceId !== undefined) return topics.isCommand(topic) ? undefined : { deviceId };
  if ([topics.bridgeAvailability, topics.info, topics.devices, topics.scenes].includes(topic)) return {};
  return discoveryPrefix === undefined ? undefined : ownDiscoveryTopic(topic, topics, discoveryPrefix);
}

function readPlace(connection: BrokerConnection, place: Place): Promise<Map<string, string>> {
  const { topics, discoveryPrefix } = place;
  const discovery = discoveryPrefix === undefined ? [] : [discoveryFilter(topics, discoveryPrefix)];
  const isOwn = (topic: string): boolean => ownerOf(topic, place) !== undefined;
  return connection.readRetained([...discovery, topics.retainedFilter], isOwn);
}

/** Those where this Joynery has published with other settings. */
async function findFormerPlaces(connection: BrokerConnection, context: BridgeContext): Promise<Place[]> {
  if (context.instance === undefined) return [];
  const infos = await connection.readRetained(INFO_FILTERS, (topic) => topic.endsWith(INFO_ENDING));
  return [...infos].flatMap(([topic, payload]) => {
    const { instance, discoveryPrefix } = markIn(payload);
    const prefix = topic.slice(0, -INFO_ENDING.length);
    const isPresent = prefix === context.topics.prefix && discoveryPrefix === context.discoveryPrefix;
    if (instance !== context.instance || isPresent || !TOPIC_PREFIX.test(prefix)) return [];
    return [{ topics: new Topics(prefix), discoveryPrefix }];
  });
}

/** It leaves out what the outbox knows better. */
export async function readBack(connection: BrokerConnection, context: BridgeContext): Promise<Leftovers> {
  const stale: string[] = [];
  for (const place of await findFormerPlaces(connection, context)) {
    const found = await readPlace(connection, place);
    // A copy of this computer's disk has the same instance.
    const isInUse =
      place.topics.prefix !== context.topics.prefix && found.get(place.topics.bridgeAvailability) === ONLINE;
    for (const topic of isInUse ? [] : found.keys()) {
      if (!ownerOf(topic, context)) stale.push(topic);
    }
  }
  const devices = new Map<string, Map<string, string>>();
  for (const [topic, payload] of await readPlace(connection, context)) {
    if (context.outbox.has(topic)) continue;
    const id = ownerOf(topic, context)?.deviceId;
    if (id !== undefined) getOrCreate(devices, id, () => new Map<string, string>()).set(topic, payload);
    else if (!context.topics.contains(topic)) stale.push(topic);
  }
  return { devices, stale };
}
