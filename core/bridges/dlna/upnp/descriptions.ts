// What a device says of itself: UPnP Device Architecture 1.1, section 2.
import { createHash } from "node:crypto";
import { type as systemName } from "node:os";
import { getOrCreate } from "../../../base/collections.ts";
import type { Action, StateVariable, UpnpDevice, UpnpService } from "./device.ts";
import { ICON } from "./icon.ts";
import { element, textElements, xmlDocument } from "./xml.ts";

/** The standard asks for versions. Real ones would only tell a stranger which faults to try. */
export const SERVER = `${systemName()}/1.0 UPnP/1.1 Joynery/1.0`;

const SPEC_VERSION = element("specVersion", textElements({ major: 1, minor: 1 }));

export const deviceType = ({ type, version }: UpnpDevice): string =>
  `urn:schemas-upnp-org:device:${type}:${version}`;

export const serviceType = ({ name, version }: UpnpService): string =>
  `urn:schemas-upnp-org:service:${name}:${version}`;

/** Whether `wanted` is the same type as `offered`, in that version or a lower one. */
export function isCoveredBy(wanted: string, offered: string): boolean {
  const versionAt = offered.lastIndexOf(":") + 1;
  const version = wanted.slice(versionAt);
  return (
    wanted.slice(0, versionAt).toLowerCase() === offered.slice(0, versionAt).toLowerCase() &&
    /^[1-9]\d?$/.test(version) &&
    Number(version) <= Number(offered.slice(versionAt))
  );
}

export const descriptionPath = ({ uuid }: UpnpDevice): string => `/${uuid}/description.xml`;

export function servicePaths({ uuid }: UpnpDevice, { name }: UpnpService) {
  const base = `/${uuid}/${name}`;
  return { SCPDURL: `${base}/description.xml`, controlURL: `${base}/control`, eventSubURL: `${base}/events` };
}

const digestOf = (text: string): string => createHash("sha256").update(text).digest("hex");
/** All devices are offered again whenever one comes, and their services' descriptions are long. */
const serviceDigests = new WeakMap<UpnpService, string>();

/** A number of 24 bits that changes when any of the device's descriptions does, and not with a restart. */
export function configIdOf(device: UpnpDevice): number {
  const services = device.services.map((service) =>
    getOrCreate(serviceDigests, service, () => digestOf(describeService(service, 0))),
  );
  return Number.parseInt(digestOf(describeDevice(device, 0) + services.join("")).slice(0, 6), 16);
}

export function describeDevice(device: UpnpDevice, configId: number): string {
  const { friendlyName, manufacturer, modelName, dlnaClass } = device;
  const services = device.services.map((service) =>
    element(
      "service",
      textElements({
        serviceType: serviceType(service),
        serviceId: `urn:upnp-org:serviceId:${service.name}`,
        ...servicePaths(device, service),
      }),
    ),
  );
  const details = [
    ...textElements({
      deviceType: deviceType(device),
      friendlyName,
      manufacturer,
      modelName,
      UDN: `uuid:${device.uuid}`,
      "dlna:X_DLNADOC": dlnaClass,
    }),
    element("iconList", [element("icon", textElements(ICON))]),
    element("serviceList", services),
  ];
  return xmlDocument(
    element("root", [SPEC_VERSION, element("device", details)], {
      xmlns: "urn:schemas-upnp-org:device-1-0",
      "xmlns:dlna": "urn:schemas-dlna-org:device-1-0",
      configId: String(configId),
    }),
  );
}

export function describeService({ actions, variables }: UpnpService, configId: number): string {
  const parts = [
    SPEC_VERSION,
    ...listOf("actionList", Object.entries(actions).map(describeAction)),
    element("serviceStateTable", Object.entries(variables).map(describeVariable)),
  ];
  return xmlDocument(
    element("scpd", parts, { xmlns: "urn:schemas-upnp-org:service-1-0", configId: String(configId) }),
  );
}

/** The standard forbids an empty list. */
const listOf = (name: string, items: readonly string[]): string[] =>
  items.length === 0 ? [] : [element(name, items)];

function describeAction([name, action]: [string, Action]): string {
  const args = (["in", "out"] as const).flatMap((direction) =>
    Object.entries(action[direction]).map(([argument, relatedStateVariable]) =>
      element("argument", textElements({ name: argument, direction, relatedStateVariable })),
    ),
  );
  return element("action", [...textElements({ name }), ...listOf("argumentList", args)]);
}

function describeVariable([name, { type, allowed = [], range, isEvented }]: [string, StateVariable]): string {
  const choices = allowed.flatMap((allowedValue) => textElements({ allowedValue }));
  const bounds = textElements({ minimum: range?.min, maximum: range?.max, step: range?.step });
  const parts = [
    ...textElements({ name, dataType: type }),
    ...listOf("allowedValueList", choices),
    ...listOf("allowedValueRange", bounds),
  ];
  return element("stateVariable", parts, { sendEvents: isEvented ? "yes" : "no" });
}
