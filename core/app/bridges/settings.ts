// Whether each bridge is on, and how it reaches the other side.
import * as z from "zod";
import { parseUrl } from "../../base/url.ts";

const MAX_AUTHORITY_LENGTH = 256 * 1024;

export interface MqttSettings {
  readonly isOn: boolean;
  /** As in `mqtt://homeassistant.local` or `mqtts://10.0.0.2:8883`. It holds no user or password. */
  readonly url?: string;
  readonly username?: string;
  /** Certificates in PEM. With them, the broker's must be signed by one of these, and no other is trusted. */
  readonly authority?: string;
  /** What every topic starts with. */
  readonly prefix: string;
  /** Whether devices are announced to Home Assistant. */
  readonly hasDiscovery: boolean;
  readonly discoveryPrefix: string;
}

export interface DlnaSettings {
  readonly isOn: boolean;
  /** Of the web server that controllers call. Unless given, a usual one, or any if that is taken. */
  readonly port?: number;
}

export const DEFAULT_MQTT: MqttSettings = {
  isOn: false,
  prefix: "joynery",
  hasDiscovery: true,
  discoveryPrefix: "homeassistant",
};
export const DEFAULT_DLNA: DlnaSettings = { isOn: false };

export const TOPIC_PREFIX = /^[\w-]{1,64}(\/[\w-]{1,64}){0,3}$/;
const prefix = z.string().regex(TOPIC_PREFIX);

export const mqttSettings = z.object({
  isOn: z.boolean(),
  url: z.string().max(2048).refine(parseUrl).optional(),
  username: z.string().max(1024).optional(),
  authority: z.string().max(MAX_AUTHORITY_LENGTH).optional(),
  prefix,
  hasDiscovery: z.boolean(),
  discoveryPrefix: prefix,
}) satisfies z.ZodType<MqttSettings>;

export const dlnaSettings = z.object({
  isOn: z.boolean(),
  port: z.int().min(0).max(65_535).optional(),
}) satisfies z.ZodType<DlnaSettings>;

export const settingsFile = z.object({ version: z.literal(1), mqtt: mqttSettings, dlna: dlnaSettings });
