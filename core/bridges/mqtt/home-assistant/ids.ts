// Discovery topics and unique ids. Both hold the bridge's prefix, so two Joynerys can share a Home Assistant.
import { createHash } from "node:crypto";
import type { Topics } from "../topics.ts";
import type { Component } from "./component.ts";

/** Takes the place of a device's id for what belongs to the bridge itself. */
export const BRIDGE = "bridge";

const PLAIN = /^[A-Za-z0-9.]{1,64}$/;
const CONFIG_TOPIC = /^\w+\/([\w-]+)\/([a-z0-9-]+)_[\w-]+\/config$/;

/** Home Assistant allows only letters, digits, `_` and `-`. No two texts give the same id. */
function idOf(text: string): string {
  if (PLAIN.test(text)) return text.replaceAll(".", "-");
  return `_${createHash("sha256").update(text).digest("hex").slice(0, 16)}`;
}

const nodeOf = ({ prefix }: Topics): string => (prefix === "joynery" ? prefix : `joynery-${idOf(prefix)}`);

/** `owner` is a device's id, or `BRIDGE`. */
export const deviceIdentifier = (topics: Topics, owner: string): string => `${nodeOf(topics)}_${owner}`;

export function addressOf(
  { platform, key }: Component,
  owner: string,
  topics: Topics,
  discoveryPrefix: string,
) {
  const node = nodeOf(topics);
  const object = `${owner}_${idOf(key)}`;
  return { topic: `${discoveryPrefix}/${platform}/${node}/${object}/config`, uniqueId: `${node}_${object}` };
}

/** Home Assistant publishes `online` here when it has started. */
export const birthTopic = (discoveryPrefix: string): string => `${discoveryPrefix}/status`;

/** Matches this bridge's discovery topics, and no other Joynery's. */
export const discoveryFilter = (topics: Topics, discoveryPrefix: string): string =>
  `${discoveryPrefix}/+/${nodeOf(topics)}/+/config`;

/** Undefined for a topic that this bridge would not publish. One of the bridge's own device has no `deviceId`. */
export function ownDiscoveryTopic(
  topic: string,
  topics: Topics,
  discoveryPrefix: string,
): { readonly deviceId: string | undefined } | undefined {
  if (!topic.startsWith(`${discoveryPrefix}/`)) return undefined;
  const [, node, owner = ""] = CONFIG_TOPIC.exec(topic.slice(discoveryPrefix.length + 1)) ?? [];
  if (node !== nodeOf(topics)) return undefined;
  const deviceId = topics.deviceOf(topics.availability(owner));
  return deviceId !== undefined || owner === BRIDGE ? { deviceId } : undefined;
}
