// Every topic under the bridge's prefix. Nothing else spells one.
import { createHash } from "node:crypto";

export const ONLINE = "online";
export const OFFLINE = "offline";

/** Presses a button. So do `null` and `true`. One that asks a question takes one of its answers instead. */
export const PRESS = "PRESS";

const AVAILABILITY = "availability";
const MAX_LEVEL_LENGTH = 200;
const DEVICE_ID = /^d[0-9a-f]{10}(-[0-9a-f]{4})?$/;

const percentEncode = (text: string): string =>
  Buffer.from(text).toString("hex").toUpperCase().replace(/../g, "%$&");

/**
 * A key may hold a device's text, so it must not add a level or a wildcard, or become another key's topic. A plain one
 * stays as it is.
 */
function levelOf(key: string): string {
  const level = key.replace(key === AVAILABILITY ? /^a/ : /[^\w.-]+/g, percentEncode);
  if (level !== "" && level.length <= MAX_LEVEL_LENGTH) return level;
  return `~${createHash("sha256").update(key).digest("hex").slice(0, 32)}`;
}

export class Topics {
  /** Retained: `online` or `offline`, which is also the last will. */
  readonly bridgeAvailability: string;
  /** Retained: Joynery's version, and what it needs to find its own topics again. */
  readonly info: string;
  /** Retained: the exposed devices with their names and rooms. */
  readonly devices: string;
  /** Retained: the names of the scenes. */
  readonly scenes: string;
  /** Takes a scene's name, bare or as a JSON string. */
  readonly runScene: string;
  /** Not retained: `{ text, type, time, sender, deviceId? }`. */
  readonly notification: string;
  /** Takes text, bare or as a JSON string, or `{ text, type?, language?, ttlSeconds? }`. */
  readonly sendNotification: string;
  /** Not retained: `{ topic, code, message }` for each command that was not carried out. */
  readonly error: string;
  /** The bridge sends itself a command here, to learn whether commands reach it, and whether another has its prefix. */
  readonly probe: string;
  /** Matches every topic that takes a command. */
  readonly commandFilter: string;
  /** Matches every retained topic. */
  readonly retainedFilter: string;

  constructor(readonly prefix: string) {
    const bridge = `${prefix}/bridge`;
    this.bridgeAvailability = `${bridge}/${AVAILABILITY}`;
    this.info = `${bridge}/info`;
    this.devices = `${bridge}/devices`;
    this.scenes = `${bridge}/scenes`;
    this.runScene = `${bridge}/scene/set`;
    this.notification = `${bridge}/notification`;
    this.sendNotification = `${bridge}/notification/set`;
    this.error = `${bridge}/error`;
    this.probe = `${bridge}/probe/set`;
    this.commandFilter = `${prefix}/+/+/set`;
    this.retainedFilter = `${prefix}/+/+`;
  }

  /** Retained: the value as JSON, or `null` while it is unknown or cannot be read. A button and a secret have none. */
  state(id: string, key: string): string {
    return `${this.prefix}/${id}/${levelOf(key)}`;
  }

  /** Takes a JSON value, or bare text. */
  set(id: string, key: string): string {
    return `${this.state(id, key)}/set`;
  }

  /** Not retained: an event entity's `{ time, count, args }`, each time that it happens. */
  event(id: string, key: string): string {
    return this.state(id, key);
  }

  /** Retained: `online` while the device can be used, and otherwise `offline`. */
  availability(id: string): string {
    return `${this.prefix}/${id}/${AVAILABILITY}`;
  }

  /** For what is no single entity, such as a whole lamp. No key has this topic. The name `info` is the bridge's. */
  extra(id: string, name: string): string {
    return `${this.prefix}/${id}/@${levelOf(name)}`;
  }

  extraSet(id: string, name: string): string {
    return `${this.extra(id, name)}/set`;
  }

  /** Retained: the device's details, and a description of each entity. */
  deviceInfo(id: string): string {
    return this.extra(id, "info");
  }

  /** False for Home Assistant's. */
  contains(topic: string): boolean {
    return topic.startsWith(`${this.prefix}/`);
  }

  /** An entity may be named `set`, so the levels are counted. */
  isCommand(topic: string): boolean {
    return this.contains(topic) && /^\/[^/]*\/[^/]*\/set$/.test(topic.slice(this.prefix.length));
  }

  /** Whether a device's retained topic holds an entity's value. */
  isState(topic: string): boolean {
    return this.contains(topic) && !topic.includes("/@") && !topic.endsWith(`/${AVAILABILITY}`);
  }

  /** Undefined for a topic that is not a device's, such as one of another Joynery whose prefix begins like ours. */
  deviceOf(topic: string): string | undefined {
    if (!this.contains(topic)) return undefined;
    const [id = ""] = topic.slice(this.prefix.length + 1).split("/");
    return DEVICE_ID.test(id) ? id : undefined;
  }
}
