import type { UpnpValue } from "./upnp/device.ts";
import { formatValue } from "./upnp/values.ts";
import { element } from "./upnp/xml.ts";

const PER_CHANNEL = ["Volume", "Mute"];

/** The one variable in which an AV service tells of all its changes. */
export function lastChange(
  service: "AVT" | "RCS",
  changes: Readonly<Record<string, UpnpValue>>,
): { LastChange: string } {
  const variables = Object.entries(changes).map(([name, value]) =>
    element(name, [], { ...(PER_CHANNEL.includes(name) && { channel: "Master" }), val: formatValue(value) }),
  );
  const instance = element("InstanceID", variables, { val: "0" });
  return {
    LastChange: element("Event", [instance], { xmlns: `urn:schemas-upnp-org:metadata-1-0/${service}/` }),
  };
}
