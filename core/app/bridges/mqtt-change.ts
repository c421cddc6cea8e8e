// The rules for a change to the MQTT bridge's settings.
import { JoyneryError } from "../../base/errors.ts";
import { parseUrl } from "../../base/url.ts";
import { readAuthority } from "./authority.ts";
import { TOPIC_PREFIX, type MqttSettings } from "./settings.ts";

/** What is left out stays as it is. Empty text takes a user, a password or an authority away. */
export type MqttChange = Partial<MqttSettings> & { readonly password?: string };

/** It throws for settings that could not work. */
export function changedMqtt(before: MqttSettings, change: Partial<MqttSettings>): MqttSettings {
  const address = change.url === undefined ? undefined : parseBrokerAddress(change.url);
  const authority = change.authority ?? before.authority;
  const settings: MqttSettings = {
    isOn: change.isOn ?? before.isOn,
    url: address?.url ?? before.url,
    username: (address?.username ?? change.username?.trim() ?? before.username) || undefined,
    authority: authority ? readAuthority(authority).pem : undefined,
    prefix: change.prefix?.trim() ?? before.prefix,
    hasDiscovery: change.hasDiscovery ?? before.hasDiscovery,
    discoveryPrefix: change.discoveryPrefix?.trim() ?? before.discoveryPrefix,
  };
  const problem = problemOf(settings);
  if (problem) throw new JoyneryError("invalid-value", problem);
  return settings;
}

function problemOf({ isOn, url, authority, prefix, discoveryPrefix }: MqttSettings): string | undefined {
  if (isOn && !url) return "Give the broker's address first.";
  // The person would believe that the password is safe.
  if (authority && url && !/^(mqtts|wss):/.test(url)) {
    return "A certificate authority is used only with TLS. Start the broker's address with mqtts://.";
  }
  if (![prefix, discoveryPrefix].every((each) => TOPIC_PREFIX.test(each))) {
    return 'A prefix has only letters, digits, "-" and "_", in up to four levels with "/" between them.';
  }
  const [shorter = "", longer = ""] = [`${prefix}/`, `${discoveryPrefix}/`].sort();
  return longer.startsWith(shorter) ? "The prefix and Home Assistant's prefix must not overlap." : undefined;
}

/** A bare host will do. A user in the address is taken out of it. */
function parseBrokerAddress(text: string): { url: string; username?: string } {
  const typed = text.trim();
  const url = parseUrl(typed.includes("://") ? typed : `mqtt://${typed}`);
  if (!url?.hostname || !/^(mqtt|ws)s?:$/.test(url.protocol)) {
    throw new JoyneryError("invalid-value", "Give the broker's address, such as mqtt://homeassistant.local.");
  }
  if (url.password) {
    throw new JoyneryError(
      "invalid-value",
      "The broker's address must not hold its password. Give that by itself.",
    );
  }
  const path = url.pathname === "/" ? "" : url.pathname;
  return { url: `${url.protocol}//${url.host}${path}`, username: url.username || undefined };
}
